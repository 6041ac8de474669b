// Which replies are worth compressing, and how. The host does the work.
import { preferencesIn } from './preferences.js';
import type { Reply } from './reply.js';

export type Coding = 'br' | 'gzip';

/** Below this, a reply fits one packet as it is. */
const MIN_BYTES = 1024;
const TEXT = /^(text\/|application\/(x-)?(javascript|json|xml)\b|[^;]*\+(xml|json)\b)/;
/** The size of a compressed page can give away a secret in it, if a visitor's text stands beside that. */
const IS_PERSONAL = /\b(no-store|private|no-transform)\b/i;

/** Nearly all browsers send the same header. */
let last: { readonly accepted: string; readonly coding: Coding | undefined } | undefined;

/** Whether a reply depends on `Accept-Encoding`. A 304 has no type, and stands for one that may. */
export function isCompressible({ status, headers, cookies, isUncompressed }: Reply): boolean {
  if (status === 304) return true;
  if (!(Number(headers['content-length']) >= MIN_BYTES) || !TEXT.test(headers['content-type'] ?? '')) return false;
  const control = headers['cache-control'];
  return !(
    isUncompressed ||
    cookies ||
    headers['set-cookie'] ||
    headers['content-encoding'] ||
    (control && IS_PERSONAL.test(control))
  );
}

/** The coding for a reply that `isCompressible`. A range is of the plain bytes. */
export function codingFor({ status }: Reply, accepted: string | undefined): Coding | undefined {
  if (!accepted || status === 206 || status === 304) return undefined;
  if (last?.accepted !== accepted) last = { accepted, coding: bestOf(accepted) };
  return last.coding;
}

function bestOf(accepted: string): Coding | undefined {
  const wanted = preferencesIn(accepted) ?? [];
  const qualityOf = (...names: string[]): number =>
    names.map((each) => wanted.find(({ name }) => name === each)).find(Boolean)?.quality ?? 0;
  const [br, gzip] = [qualityOf('br', '*'), qualityOf('gzip', 'x-gzip', '*')];
  return Math.max(br, gzip) === 0 || qualityOf('identity') > Math.max(br, gzip)
    ? undefined
    : br >= gzip
      ? 'br'
      : 'gzip';
}

/** The headers of a reply that `isCompressible`. With a coding, they have no length. */
export function headersFor({ headers }: Reply, coding: Coding | undefined): Record<string, string> {
  const { vary: own, etag } = headers;
  const vary = own === undefined ? 'Accept-Encoding' : /accept-encoding|\*/i.test(own) ? own : `${own},Accept-Encoding`;
  // V8 is several times slower where a spread is followed by a new key.
  if (!coding) return Object.assign({}, headers, { vary });
  const { 'content-length': _length, 'accept-ranges': _ranges, ...rest } = headers;
  // Other bytes must not have the same strong tag.
  return { ...rest, vary, 'content-encoding': coding, ...(etag?.startsWith('"') && { etag: `W/${etag}` }) };
}
