import type { Stat, Template } from '../files.js';
import type { PageContext, Target } from '../page.js';
import { enterWithin, fileAt, includeOutcome } from '../ssi/includes.js';
import { formatSize } from '../ssi/sizes.js';
import { folderOf, normalisePath } from '../urls.js';
import { MAX_DEPTH, findFile, findVirtual, pathOfUrl, resolveFile, resolveVirtual } from './resolve.js';
import { apacheState, formatDate } from './state.js';

/**
 * Runs a file that the compiler has found.
 * @builtin writes sets acts
 */
export function include(page: PageContext, template: Template, target: Target, place?: string): boolean {
  if (target.query !== undefined && page.frame.depth < MAX_DEPTH) {
    page.state(apacheState).query = target.query;
    page.unset('query_string');
    page.unset('query_string_unescaped');
  }
  return enterWithin(page, MAX_DEPTH, template, target, place);
}

/** @builtin writes sets acts files */
export function includeVirtual(page: PageContext, url: string, place: string): boolean {
  return includeOutcome(page, resolveVirtual(page.world.files, page.frame, url), place, include);
}

/** @builtin writes sets acts files */
export function includeFile(page: PageContext, name: string, place: string): boolean {
  return includeOutcome(page, resolveFile(page.world.files, page.frame, name), place, include);
}

/** @builtin files throws */
export function fsize(page: PageContext, attribute: string, path: string, format: string): string {
  return formatSize(fileNamed(page, attribute, path).size, format);
}

/** @builtin files throws */
export function flastmod(page: PageContext, attribute: string, path: string, format: string): string {
  return formatDate(page, format, fileNamed(page, attribute, path).modified, 'local');
}

/**
 * `-A` and `-U`: whether a request for the URL would be let through, even if there is no such file.
 * @builtin files state
 */
export function isAllowed(page: PageContext, url: string): boolean {
  const path = pathOfUrl(page.frame, url);
  return path !== undefined && !path.includes('/.');
}

/**
 * `-F`. An absolute name is on the old server's disk, of which only the document root is known.
 * @builtin files state
 */
export function fileExists(page: PageContext, name: string): boolean {
  const { files, settings } = page.world;
  const root = `${settings.documentRoot}/`;
  const onDisk = normalisePath(name.startsWith('/') ? name : root + folderOf(page.frame.path) + name);
  if (!onDisk || !`${onDisk}/`.startsWith(root)) return false;
  const path = onDisk.slice(root.length - 1) || '/';
  return (path.endsWith('/') ? files.findFolder(path) : files.find(path)) !== undefined;
}

function fileNamed(page: PageContext, attribute: string, path: string): Stat {
  return fileAt(page, attribute === 'file' ? findFile : findVirtual, path);
}
