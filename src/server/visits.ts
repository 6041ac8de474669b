import { fromBytes, fromUnicode } from '../text/bytes.js';
import { decodePath, normalisePath, percentEncode, splitQuery } from '../text/urls.js';
import type { Visit } from '../runtime/core/visit.js';
import type { RenderInit } from './api.js';

const ORIGIN = /^(https?):\/\/(?:[^/?#@]*@)?([^/?#]*)/i;
const PLAIN_TARGET = /^\/[!"$-~]*$/;
const DEFAULT_HEADERS = { host: 'localhost' };

/** A request that did not come through a socket, and so counts as local. */
export function visitOf(url: string, method = 'GET', given?: RenderInit['headers']): Visit {
  let [target, scheme, headers] = [url, 'http', DEFAULT_HEADERS];
  // Pages can print the target, so only what HTTP cannot carry is encoded. The URL class would change more.
  if (!PLAIN_TARGET.test(url)) {
    const [origin = '', ownScheme = 'http', host = 'localhost'] = ORIGIN.exec(url) ?? [];
    target = percentEncode(fromUnicode(url.slice(origin.length).replace(/#[^]*/, '')), /[^!-~]/g).replace(/^\/?/, '/');
    [scheme, headers] = [ownScheme.toLowerCase(), { host: fromUnicode(host) }];
  }
  return {
    method,
    scheme,
    protocol: 'HTTP/1.1',
    target,
    query: splitQuery(target).query,
    headers: given ? { ...headers, ...Object.fromEntries(headersOf(given)) } : headers,
    remoteAddress: '127.0.0.1',
    remotePort: '0',
    localAddress: '127.0.0.1',
  };
}

/** The decoded and normalised path that a request asks for. Nothing, if it is malformed. */
export function pathOf({ target }: Visit): string | undefined {
  const decoded = decodePath(splitQuery(target).path);
  return decoded?.startsWith('/') ? normalisePath(decoded) : undefined;
}

/** A visit with a body, and the headers that `fetch` would send with it. */
export async function postOf(url: string, { method = 'POST', headers: given = {}, body }: RenderInit): Promise<Visit> {
  const [headers, encoded] = [headersOf(given), new Response(body)];
  const type = encoded.headers.get('content-type');
  if (type && !headers.has('content-type')) headers.set('content-type', type);
  const text = fromBytes(new Uint8Array(await encoded.arrayBuffer()));
  headers.set('content-length', String(text.length));
  return { ...visitOf(url, method.toUpperCase(), headers), body: text };
}

/** A header holds bytes. A value that cannot be bytes is sent as UTF-8, where `Headers` would throw. */
function headersOf(given: NonNullable<RenderInit['headers']>): Headers {
  if (given instanceof Headers) return new Headers(given);
  const pairs = Symbol.iterator in given ? Array.from(given) : Object.entries(given);
  return new Headers(
    pairs.map(([name, value]): [string, string] => [name, /[^\0-\xff]/.test(value) ? fromUnicode(value) : value]),
  );
}
