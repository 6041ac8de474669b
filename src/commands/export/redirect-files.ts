import { percentEncode } from '../../text/urls.js';

export interface Move {
  /** Decoded byte text. */
  readonly from: string;
  /** A URL or a path, already encoded. */
  readonly to: string;
  readonly status: number;
}

/** The same redirects in the form of each host, by the path of its file, as byte text. */
export function redirectFiles(moves: readonly Move[]): Map<string, string> {
  const safe = moves.map((move) => ({
    ...move,
    source: encodeStrictly(move.from),
    to: percentEncode(move.to, /[^!-~]|["$\\]/g),
  }));
  const plain = safe.map(({ source, to, status }) => `${source} ${to} ${status}\n`);
  const vercel = safe.map(({ source, to, status }) => ({ source, destination: to, statusCode: status }));
  const nginx = safe.map(({ from, to, status }) => {
    const target = /[?#]/.test(to) ? to : `${to}$is_args$args`;
    return `location = "${from.replace(/["\\]/g, '\\$&')}" { return ${status} "${target}"; }\n`;
  });
  return new Map([
    ['/_redirects', plain.join('')],
    ['/vercel.json', `${JSON.stringify({ redirects: vercel }, undefined, 2)}\n`],
    ['/redirects.nginx.conf', `# Include this in the site's server block.\n${nginx.join('')}`],
  ]);
}

/** Hosts read `*`, `:` and brackets in a path as patterns. */
export function encodeStrictly(path: string): string {
  return percentEncode(path, /[^\w\-./~]/g);
}
