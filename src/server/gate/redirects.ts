import { percentEncode, splitQuery } from '../../text/urls.js';
import type { Redirect } from './rules.js';

/** An answer that needs no file: a redirect, or a refusal. */
export interface Diversion {
  readonly status: number;
  readonly location?: string;
}

/** The first `Redirect` or `RedirectMatch` that takes a path. */
export function redirect(
  redirects: readonly Redirect[],
  path: string,
  query: string | undefined,
): Diversion | undefined {
  for (const { status, from, to } of redirects) {
    const target = typeof from === 'string' ? byPrefix(from, to ?? '', path) : byPattern(from, to ?? '', path);
    if (target === undefined) continue;
    if (to === undefined) return { status };
    const keepsQuery = query !== undefined && !target.includes('?');
    return { status, location: keepsQuery ? target.replace(/(?=#|$)/, () => `?${query}`) : target };
  }
  return undefined;
}

export function escapePath(path: string): string {
  return percentEncode(path, /[^\w!$&'()*+,\-./:;=@~]/g);
}

function byPrefix(prefix: string, to: string, path: string): string | undefined {
  const rest = path.slice(prefix.length);
  const fits = path.startsWith(prefix) && (prefix.endsWith('/') || rest === '' || rest.startsWith('/'));
  return fits ? to + escapePath(rest) : undefined;
}

function byPattern(pattern: Exclude<Redirect['from'], string>, to: string, path: string): string | undefined {
  const captures = pattern.exec(path);
  if (!captures) return undefined;
  const fill = (text: string): string =>
    text.replace(
      /\\([$&])|\$(\d)/g,
      (_, plain?: string, group?: string) => plain ?? escapePath(captures[Number(group)] ?? ''),
    );
  const { path: start, query } = splitQuery(to);
  return query === undefined ? fill(start) : `${fill(start)}?${fill(query)}`;
}
