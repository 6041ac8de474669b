import { hex } from './bytes.js';

const NEEDS_NORMALISING = /\/[/.]/;

/** Bad escapes stay. */
export function percentDecode(text: string): string {
  return text.replace(/%([\da-f]{2})/gi, (_, digits: string) => String.fromCharCode(Number.parseInt(digits, 16)));
}

/** Encodes the bytes that `unsafe` matches, in upper-case hexadecimal. */
export function percentEncode(text: string, unsafe: RegExp): string {
  return text.replace(unsafe, (byte) => `%${hex(byte).toUpperCase()}`);
}

/** Nothing for a bad escape or an encoded slash or NUL, all of which Apache refuses. */
export function decodePath(path: string): string | undefined {
  if (!path.includes('%')) return path;
  return /%(?![\da-f]{2})|%2f|%00/i.test(path) ? undefined : percentDecode(path);
}

export function splitQuery(url: string): { path: string; query: string | undefined } {
  const mark = url.indexOf('?');
  return mark < 0 ? { path: url, query: undefined } : { path: url.slice(0, mark), query: url.slice(mark + 1) };
}

/** Resolves the dots and doubled slashes of a path that starts with a slash. Nothing, if it climbs above the root. */
export function normalisePath(path: string): string | undefined {
  if (!NEEDS_NORMALISING.test(path)) return path;
  const segments: string[] = [];
  for (const segment of path.split('/')) {
    if (segment === '..' && segments.pop() === undefined) return undefined;
    if (segment !== '..' && segment !== '.' && segment !== '') segments.push(segment);
  }
  return `/${segments.join('/')}${segments.length > 0 && /\/\.{0,2}$/.test(path) ? '/' : ''}`;
}

/** Whether a name in the path starts with a dot. The folder of RFC 8615 does not count. */
export function isDotted(path: string): boolean {
  return path.includes('/.') && path.replace(/^\/\.well-known(?=\/|$)/, '').includes('/.');
}

/** Up to and including the last slash. */
export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}
