import type { Resolver } from '../core/spelling.js';
import { locate, includable } from '../ssi/includes.js';
import { refusedPath } from '../ssi/problems.js';
import { decodePath, folderOf, normalisePath, splitQuery } from '../../text/urls.js';

/** The language has no loop, so a file that includes itself is the way to walk a list. */
export const MAX_DEPTH = 200;

export const findVirtual: Resolver = (files, _from, url) => {
  const decoded = decodePath(splitQuery(url).path);
  const path = decoded === undefined ? undefined : normalisePath(`/${decoded}`);
  return path === undefined ? refusedPath(url, 'leads out of the site, or has a bad % escape') : locate(files, path);
};

export const findFile: Resolver = (files, from, name) => {
  const path = name.startsWith('/') ? undefined : normalisePath(folderOf(from.path) + name);
  return path === undefined ? refusedPath(name, 'is absolute or leads out of the site') : locate(files, path);
};

export const resolveVirtual = /* @__PURE__ */ includable(findVirtual);
export const resolveFile = /* @__PURE__ */ includable(findFile);
