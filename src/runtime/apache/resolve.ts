import type { Subrequest } from '../core/files.js';
import type { Resolver } from '../core/spelling.js';
import { locate, includable } from '../ssi/includes.js';
import { refusedPath } from '../ssi/problems.js';
import { decodePath, folderOf, normalisePath, splitQuery } from '../../text/urls.js';
import type { Target } from '../core/page.js';

export const MAX_DEPTH = 10;

/** The normalised path of a URL, relative to that of the file that names it. Nothing, if Apache refuses it. */
export function pathOfUrl(from: Target, url: string): string | undefined {
  const path = decodePath(splitUrl(url).path);
  if (path === undefined) return undefined;
  return normalisePath(path.startsWith('/') ? path : (folderOf(from.url ?? from.path) || '/') + path);
}

/** An include of a URL, as the site's rules see it. */
export function subrequestOf(from: Target, url: string): Subrequest | undefined {
  const path = pathOfUrl(from, url);
  return path === undefined ? undefined : { path, query: splitUrl(url).query, includer: from.path };
}

export function splitUrl(url: string): ReturnType<typeof splitQuery> {
  return splitQuery(url.replace(/#[^]*/, ''));
}

export const findVirtual: Resolver = (files, from, url) => {
  const path = pathOfUrl(from, url);
  if (path === undefined) return refusedPath(url, 'leads out of the site, or has a bad % escape');
  const found = locate(files, path);
  const { query } = splitUrl(url);
  if (!('path' in found)) return found;
  // Only a file that is parsed takes notice of its query.
  const keepsQuery = query !== undefined && files.find(found.path)?.kind === 'template';
  return {
    ...found,
    ...(keepsQuery && { query }),
    ...(path.endsWith('/') && found.path !== path && { isIndex: true }),
  };
};

export const findFile: Resolver = (files, from, name) => {
  const inner = name.startsWith('/') ? undefined : normalisePath(`/${name}`);
  if (inner === undefined)
    return refusedPath(name, 'is absolute or leads out of its folder, which "file" does not allow');
  if (inner.endsWith('/')) return refusedPath(name, 'names a folder');
  const found = locate(files, folderOf(from.path) + inner.slice(1));
  // Apache can make up a URL only for a neighbour of a file that has one.
  return 'path' in found && (from.url === '' || inner.includes('/', 1)) ? { ...found, url: '' } : found;
};

export const resolveVirtual = /* @__PURE__ */ includable(findVirtual);
export const resolveFile = /* @__PURE__ */ includable(findFile);
