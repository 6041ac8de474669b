import type { Stat, Template } from '../core/files.js';
import type { PageContext, Target } from '../core/page.js';
import { depthLimit, enterWithin, fileAt, includeOutcome } from '../ssi/includes.js';
import { formatSize } from '../ssi/sizes.js';
import { MAX_DEPTH, findFile, findVirtual, resolveFile, resolveVirtual } from './resolve.js';
import { configuration, formatDate } from './settings.js';

/**
 * Runs a file that the compiler has found.
 * @builtin writes sets acts
 */
export function include(page: PageContext, template: Template, target: Target, place?: string): boolean {
  return enterWithin(page, depthLimit(page.world.settings.limits, MAX_DEPTH), template, target, place);
}

/** @builtin writes sets acts files */
export function includeVirtual(page: PageContext, url: string, place: string): boolean {
  return includeOutcome(page, resolveVirtual(page.world.files, page.frame, url), place, include);
}

/** @builtin writes sets acts files */
export function includeFile(page: PageContext, name: string, place: string): boolean {
  return includeOutcome(page, resolveFile(page.world.files, page.frame, name), place, include);
}

/**
 * @builtin files state throws
 * @role escapes
 */
export function fsize(page: PageContext, attribute: string, path: string): string {
  return formatSize(fileNamed(page, attribute, path).size, page.state(configuration).sizefmt);
}

/**
 * @builtin files state throws
 * @role escapes
 */
export function flastmod(page: PageContext, attribute: string, path: string): string {
  return formatDate(page, fileNamed(page, attribute, path).modified, 'local');
}

function fileNamed(page: PageContext, attribute: string, path: string): Stat {
  return fileAt(page, attribute === 'file' ? findFile : findVirtual, path);
}
