import type { SiteFile } from '../runtime/core/files.js';
import { type Visit, headerOf } from '../runtime/core/visit.js';
import { httpDate, parseHttpDate } from './dates.js';
import { type Reply, headersDescribing, statusReply } from './reply.js';

/** A file's bytes. A function opens a large file, or the part from `start` to `end` inclusive. */
export interface Content {
  readonly size: number;
  readonly body: Uint8Array | ((start?: number, end?: number) => ReadableStream<Uint8Array>);
}

export type EtagPart = 'size' | 'mtime';

interface Validators {
  readonly 'last-modified': string;
  readonly etag?: string;
}

const NOTHING = new Uint8Array();

/** The reply for a file that is sent as it stands: all of it, a range, or word that the visitor has it already. */
export function fileReply(
  file: SiteFile,
  visit: Visit,
  read: () => Content,
  parts: readonly EtagPart[] = ['size', 'mtime'],
): Reply {
  // Apache's form: the size and the time in microseconds.
  const tag = parts.map((part) => (part === 'size' ? file.size : file.modified * 1e6).toString(16)).join('-');
  const validators: Validators = { 'last-modified': httpDate(file.modified), ...(tag && { etag: `"${tag}"` }) };
  const short = shortReply(file, visit, validators);
  if (short) return short;

  const { size, body } = read();
  const headers = {
    ...headersDescribing(file),
    'content-length': String(size),
    'accept-ranges': 'bytes',
    ...validators,
  };
  const ifRange = headerOf(visit, 'if-range');
  const isCurrent = ifRange === undefined || ifRange === validators.etag || parseHttpDate(ifRange) === file.modified;
  const takesRange = visit.method === 'GET' && !visit.isUnconditional && isCurrent;
  const range = takesRange ? rangeOf(headerOf(visit, 'range'), size) : undefined;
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

/** 304 or 412, if the request's conditions call for that. */
export function shortReply(file: SiteFile, visit: Visit, validators: Validators): Reply | undefined {
  if (visit.method === 'POST' || visit.isUnconditional) return undefined;
  const secondsIn = (name: string): number => parseHttpDate(headerOf(visit, name));
  const lists = (tags: string): boolean => tags.split(',').some((tag) => [validators.etag, '*'].includes(tag.trim()));
  const [ifMatch, ifNoneMatch] = [headerOf(visit, 'if-match'), headerOf(visit, 'if-none-match')];
  if (ifMatch === undefined ? file.modified > secondsIn('if-unmodified-since') : !lists(ifMatch))
    return statusReply(412);
  const isKnown =
    ifNoneMatch === undefined
      ? file.modified <= secondsIn('if-modified-since')
      : lists(ifNoneMatch.replaceAll('W/', ''));
  return isKnown ? { status: 304, headers: { ...validators }, body: NOTHING, diagnostics: [] } : undefined;
}

/** One range, cut to the file. HTTP lets a server ignore any other form, and send the whole. */
function rangeOf(header: string | undefined, size: number): [start: number, end: number] | undefined {
  const [, first, last] = /^bytes=\s*(\d*)-(\d*)$/i.exec(header ?? '') ?? [];
  if (size === 0 || (!first && !last) || (first && last && Number(first) > Number(last))) return undefined;
  if (!first) return [Math.max(size - Number(last), 0), size - 1];
  return [Number(first), last ? Math.min(Number(last), size - 1) : size - 1];
}
