import type { SiteFile } from '../runtime/core/files.js';
import { type Visit, headerOf } from '../runtime/core/visit.js';
import { type Reply, contentTypeOf, statusReply } from './reply.js';

/** A file's bytes. A function opens a large file, or the part from `start` to `end` inclusive. */
export interface Content {
  readonly size: number;
  readonly body: Uint8Array | ((start?: number, end?: number) => ReadableStream<Uint8Array>);
}

const NOTHING = new Uint8Array();

/** The reply for a file that is sent as it stands: all of it, a range, or word that the visitor has it already. */
export function fileReply(file: SiteFile, visit: Visit, read: () => Content): Reply {
  // Apache's form: the size and the time in microseconds.
  const etag = `"${file.size.toString(16)}-${(file.modified * 1e6).toString(16)}"`;
  const validators = { 'last-modified': new Date(file.modified * 1000).toUTCString(), etag };
  // The conditions of a request that failed are not meant for its error page.
  const isPlain = visit.method !== 'POST' && (visit.variables?.REDIRECT_STATUS ?? '200') === '200';
  const header = (name: string): string | undefined => (isPlain ? headerOf(visit, name) : undefined);
  const secondsIn = (name: string): number => Date.parse(header(name) ?? '') / 1000;
  const lists = (tags: string): boolean => tags.split(',').some((tag) => [etag, '*'].includes(tag.trim()));

  const [ifMatch, ifNoneMatch, ifRange] = ['if-match', 'if-none-match', 'if-range'].map(header);
  if (ifMatch === undefined ? file.modified > secondsIn('if-unmodified-since') : !lists(ifMatch))
    return statusReply(412);
  if (
    ifNoneMatch === undefined
      ? file.modified <= secondsIn('if-modified-since')
      : lists(ifNoneMatch.replaceAll('W/', ''))
  )
    return { status: 304, headers: validators, body: NOTHING, diagnostics: [] };

  const { size, body } = read();
  const headers = {
    'content-type': contentTypeOf(file) || 'application/octet-stream',
    'content-length': String(size),
    'accept-ranges': 'bytes',
    ...validators,
  };
  const isCurrent = ifRange === undefined || ifRange === etag || ifRange === validators['last-modified'];
  const range = isCurrent ? rangeOf(header('range'), size) : undefined;
  if (!range) return { status: 200, headers, body, diagnostics: [] };
  const [start, end] = range;
  if (start > end) return statusReply(416, { 'content-range': `bytes */${size}` });
  return {
    status: 206,
    headers: {
      ...headers,
      'content-length': String(end - start + 1),
      'content-range': `bytes ${start}-${end}/${size}`,
    },
    body: typeof body === 'function' ? () => body(start, end) : body.subarray(start, end + 1),
    diagnostics: [],
  };
}

/** One range, cut to the file. HTTP lets a server ignore any other form, and send the whole. */
function rangeOf(header: string | undefined, size: number): [start: number, end: number] | undefined {
  const [, first, last] = /^bytes=\s*(\d*)-(\d*)$/i.exec(header ?? '') ?? [];
  if (size === 0 || (!first && !last) || (first && last && Number(first) > Number(last))) return undefined;
  if (!first) return [Math.max(size - Number(last), 0), size - 1];
  return [Number(first), last ? Math.min(Number(last), size - 1) : size - 1];
}
