import { readFileSync } from 'node:fs';
import type { SiteFile } from '../../runtime/core/files.js';
import { percentEncode } from '../../text/urls.js';
import { JsonFile } from '../../project/config/json-file.js';
import { pastedInLine, savedText } from '../../project/config/saved-text.js';
import { UsageError } from '../../project/usage-error.js';

/** One request of a golden test. */
export interface GoldenRequest {
  /** A path, with its query if it has one. */
  readonly url: string;
  /** By default GET, or POST if there is a body. */
  readonly method?: string;
  readonly headers?: Readonly<Record<string, string>>;
  /** Sent as a form, unless a header names another type. */
  readonly body?: string;
  /** Runs the page whatever the site's access rules and redirects. The old server gets an ordinary request. */
  readonly skipsRules?: boolean;
}

const JSON_LIST = /^(\s|\/\/.*[\r\n]|\/\*(?:[^*]|\*(?!\/))*\*\/)*\[/;
const LISTED = /^(?:(GET|HEAD|POST) +)?(\/\S*)(?: +(.*))?$/;
/** The common log format, and so the combined one too. */
const LOGGED = /^\S.* \[[^[\]]+\] "((?:\\.|[^"\\])*)" (?:\d{3}|-) /;
const LOGGED_READ = /^(GET|HEAD) (\/\S*)(?: HTTP\/[\d.]+)?$/;
const EXPECTED = 'Expected a path such as "/news.shtml?page=2", "POST /path name=value", or a line of an access log.';

/** The requests of a JSON list, of a text file with one on each line, or of an access log. */
export function readRequests(file: string): GoldenRequest[] {
  let text: string;
  try {
    text = savedText(readFileSync(file, 'latin1'));
  } catch (error) {
    throw new UsageError(`The requests in ${file} cannot be read (${(error as NodeJS.ErrnoException).code}).`);
  }
  return JSON_LIST.test(text) ? parseJson(text, file) : parseLines(text, file);
}

/** Requests from a caller or a file, which can hold anything. `origin` says where they come from. */
export function checkRequests(list: readonly unknown[], origin: string): GoldenRequest[] {
  return list.map((item, index) => {
    const request = (typeof item === 'string' ? { url: item } : (item ?? {})) as GoldenRequest;
    const fault = faultOf(request);
    if (fault) throw new UsageError(`${origin}: request ${index + 1} ${fault}.`);
    return request;
  });
}

export function methodOf({ method, body }: GoldenRequest): string {
  return method ?? (body === undefined ? 'GET' : 'POST');
}

/** What a report calls a request. */
export function labelOf(request: GoldenRequest): string {
  const headers = Object.keys(request.headers ?? {});
  const method = methodOf(request);
  return [
    method === 'GET' ? request.url : `${method} ${request.url}`,
    headers.length > 0 ? ` with ${headers.join(', ')}` : '',
    request.skipsRules ? ' past the rules' : '',
  ].join('');
}

/** Whether a file gets a golden file without being listed. */
export function isTestedPage({ kind, path }: SiteFile): boolean {
  return (kind === 'template' || kind === 'script') && !/\.inc$/i.test(path);
}

/** The URL of a file, whose path is byte text. */
export function urlOf(path: string): string {
  return percentEncode(path, /[^\w!$&'()*+,\-./:;=@~]/g);
}

function parseJson(text: string, file: string): GoldenRequest[] {
  return checkRequests(new JsonFile(file, text).value as unknown[], file);
}

function parseLines(text: string, file: string): GoldenRequest[] {
  const logged = new Set<string>();
  return text.split(/\r\n?|\n/).flatMap((raw, index): GoldenRequest[] => {
    const line = raw.replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, '');
    if (line === '' || line.startsWith('#')) return [];
    const entry = LOGGED.exec(`${line} `)?.[1];
    if (entry !== undefined) {
      // A log keeps no bodies, so only its reads can be played again.
      const [, method, target] = LOGGED_READ.exec(entry) ?? [];
      if (!method || !target || logged.has(method + target)) return [];
      logged.add(method + target);
      return [requestOf(method, unescapeLogged(target))];
    }
    const [, method = 'GET', target, body] = LISTED.exec(line.replace(/\xa0/g, '%A0')) ?? [];
    if (target === undefined || (body !== undefined && method !== 'POST')) {
      throw new UsageError(`${file}:${index + 1}: ${pastedInLine(line) ?? EXPECTED}`);
    }
    return [{ ...requestOf(method, target), ...(method === 'POST' && { body: encodeBytes(body ?? '') }) }];
  });
}

function requestOf(method: string, target: string): GoldenRequest {
  return { url: encodeBytes(target), ...(method !== 'GET' && { method }) };
}

function encodeBytes(text: string): string {
  return percentEncode(text, /[^ -~]/g);
}

function unescapeLogged(target: string): string {
  return target.replace(/\\(?:x([\da-f]{2})|(.))/gi, (_, digits?: string, plain: string = '') =>
    digits ? `%${digits.toUpperCase()}` : plain,
  );
}

function faultOf(request: GoldenRequest): string | undefined {
  const { url, headers, body } = request;
  const stray = Object.keys(request).find((key) => !['url', 'method', 'headers', 'body', 'skipsRules'].includes(key));
  if (stray !== undefined) return `has "${stray}", which is none of url, method, headers, body and skipsRules`;
  if (typeof url !== 'string' || !url.startsWith('/')) return 'needs a "url" that starts with a slash';
  if (!['GET', 'HEAD', 'POST'].includes(methodOf(request))) return 'must be a GET, a HEAD or a POST';
  if (body !== undefined && (typeof body !== 'string' || methodOf(request) !== 'POST'))
    return 'can have a body only as the text of a POST';
  try {
    const checked = new Headers(headers);
    return checked.has('content-length') ? 'must leave its Content-Length to ssic' : undefined;
  } catch {
    return 'has a header that HTTP cannot carry';
  }
}
