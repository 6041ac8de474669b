import type { Target } from '../core/page.js';
import type { Resolver } from '../core/spelling.js';
import { locate, includable } from '../ssi/includes.js';
import { refusedPath } from '../ssi/problems.js';
import { folderOf, nameOf, normalisePath, percentDecode, splitQuery } from '../../text/urls.js';

export const MAX_DEPTH = 51;

/** The request that an include makes, whose URL nginx does not normalise. Nothing, if the URL is unsafe. */
export function subrequest(from: Target, reference: string): { url: string; query: string | undefined } | undefined {
  const { path, query } = splitQuery(
    reference.startsWith('/') ? reference : folderOf(from.url ?? from.path) + reference,
  );
  const url = percentDecode(path);
  return /\/\.\.(\/|$)|\0/.test(url) ? undefined : { url, query };
}

export const resolveUrl: Resolver = /* @__PURE__ */ includable((files, from, reference) => {
  const request = subrequest(from, reference);
  if (!request) return refusedPath(reference, 'has ".." in it, which nginx does not allow');
  const found = locate(files, normalisePath(request.url) ?? '');
  if (!('path' in found)) return found;
  const url = request.url.endsWith('/') ? request.url + nameOf(found.path) : request.url;
  return {
    ...found,
    ...(url === found.path ? {} : { url }),
    ...(request.query === undefined ? {} : { query: request.query }),
  };
});
