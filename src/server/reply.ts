import { toBytes, toPassingBytes, toUnicode } from '../text/bytes.js';
import type { SiteFile } from '../runtime/core/files.js';
import type { Report } from '../runtime/core/problem.js';
import type { Diagnostic } from './api.js';

/** An answer to a request. One reply can serve many requests, so nothing may change it. */
export interface Reply {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  /** The lines of `Set-Cookie`, where rules may have added some. They cannot be joined as those of other headers are. */
  readonly cookies?: readonly string[];
  /** A function opens a large file, and is not called for HEAD. Byte text is only for a visit that `takesText`. */
  readonly body: Uint8Array | string | (() => ReadableStream<Uint8Array>);
  readonly diagnostics: readonly Diagnostic[];
  /** Whether the words are the server's own, for which a site may have an error page. */
  readonly isStandard?: boolean;
  /** Set if the server gives this very object again, so that what is made of it is worth keeping too. */
  readonly isKept?: boolean;
  /** Set on the 403 of a folder that has no index file, which no rule has refused. */
  readonly isVacant?: boolean;
  /** Set if the site's rules forbid compressing it. */
  readonly isUncompressed?: boolean;
}

const REASONS: Readonly<Record<number, string>> = {
  200: 'OK',
  301: 'Moved Permanently',
  302: 'Found',
  303: 'See Other',
  307: 'Temporary Redirect',
  308: 'Permanent Redirect',
  400: 'Bad Request',
  401: 'Unauthorized',
  403: 'Forbidden',
  404: 'Not Found',
  405: 'Method Not Allowed',
  406: 'Not Acceptable',
  410: 'Gone',
  412: 'Precondition Failed',
  413: 'Content Too Large',
  416: 'Range Not Satisfiable',
  500: 'Internal Server Error',
  503: 'Service Unavailable',
};

export function replyWith(status: number, type: string, text: string, reports: readonly Report[] = []): Reply {
  return { ...textReply(status, type, text, reports), body: toBytes(text) };
}

export function textReply(status: number, type: string, text: string, reports: readonly Report[]): Reply {
  const headers = { 'content-type': type, 'content-length': String(text.length) };
  return { status, headers, body: text, diagnostics: toDiagnostics(reports) };
}

export function withBytes(reply: Reply): Reply {
  const { status, headers, body, diagnostics } = reply;
  return typeof body === 'string' ? { status, headers, body: toPassingBytes(body), diagnostics } : reply;
}

/** It waits only for a large file. */
export function bytesOf({ body }: Reply): Uint8Array | Promise<Uint8Array> {
  if (typeof body === 'function') return new Response(body()).arrayBuffer().then((all) => new Uint8Array(all));
  return typeof body === 'string' ? toBytes(body) : body;
}

/** It tells the visitor nothing but the status. */
export function statusReply(
  status: number,
  headers: Record<string, string> = {},
  reports: readonly Report[] = [],
): Reply {
  const reply = replyWith(status, 'text/plain', hasBody(status) ? `${REASONS[status] ?? status}\n` : '', reports);
  return { ...reply, headers: { ...reply.headers, ...headers }, isStandard: true };
}

export function hasBody(status: number): boolean {
  return status !== 204 && status !== 205 && status !== 304;
}

/** What a reply says of its file's content. As on Apache, a file of no known type has none. */
export function headersDescribing(file: SiteFile): Record<string, string> {
  return {
    ...(file.type !== '' && { 'content-type': contentTypeOf(file) }),
    ...(file.encoding !== undefined && { 'content-encoding': file.encoding }),
    ...(file.language !== undefined && { 'content-language': file.language }),
  };
}

export function contentTypeOf({ type, charset }: SiteFile): string {
  return charset === undefined ? type : `${type}; charset=${charset}`;
}

/** A fault that was found twice, by the compiler and by a run or by two runs of a fragment, is listed once. */
export function toDiagnostics(reports: readonly Report[]): Diagnostic[] {
  if (reports.length === 0) return [];
  const diagnostics = new Map<string, Diagnostic>();
  for (const { severity, code, message, hint, path, place, length } of reports) {
    const key = `${severity}:${path}:${place}:${message}`;
    if (diagnostics.has(key)) continue;
    const [line = 1, column = 1] = place.split(':').map(Number);
    const diagnostic: Diagnostic = {
      severity,
      code,
      message: toUnicode(message),
      file: toUnicode(path.slice(1)),
      line,
      column,
    };
    if (hint) diagnostic.hint = toUnicode(hint);
    if (length) diagnostic.length = length;
    diagnostics.set(key, diagnostic);
  }
  return [...diagnostics.values()];
}
