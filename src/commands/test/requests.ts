import type { SiteFile } from '../../runtime/core/files.js';
import { objectPagesOf } from '../../runtime/firstclass/objects.js';
import { percentEncode } from '../../text/urls.js';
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

/** The pages that get a golden file without being listed, with a FirstClass site's messages and containers. */
export function testedPagesOf(files: readonly SiteFile[]): SiteFile[] {
  const isTested = ({ kind, path, isInSet }: SiteFile): boolean =>
    (kind === 'template' || kind === 'script') && !isInSet && !/\.inc$/i.test(path);
  return [...files.filter(isTested), ...objectPagesOf(files)];
}

/** The URL of a file, whose path is byte text. */
export function urlOf(path: string): string {
  return percentEncode(path, /[^\w!$&'()*+,\-./:;=@~]/g);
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
