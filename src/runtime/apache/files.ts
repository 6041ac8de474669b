import { lowerAscii } from '../../text/bytes.js';
import type { Stat, Template } from '../core/files.js';
import type { PageContext, Target } from '../core/page.js';
import { Fault, type Problem } from '../core/problem.js';
import { depthLimit, enterWithin, fileAt, includeOutcome } from '../ssi/includes.js';
import { includeTooDeep, refusedPath } from '../ssi/problems.js';
import { formatSize } from '../ssi/sizes.js';
import { folderOf, isDotted, nameOf, normalisePath } from '../../text/urls.js';
import {
  MAX_DEPTH,
  findFile,
  findVirtual,
  pathOfUrl,
  resolveFile,
  resolveVirtual,
  splitUrl,
  subrequestOf,
} from './resolve.js';
import { apacheState, formatDate } from './state.js';
import { errorText } from './variables.js';

/**
 * Runs a file that the compiler has found.
 * @builtin writes sets acts
 */
export function include(page: PageContext, template: Template, target: Target, place?: string): boolean {
  // Apache finds a folder's index through one more request.
  const maxDepth = maxDepthOf(page) - (target.isIndex ? 1 : 0);
  if (page.frame.depth < maxDepth) adoptQuery(page, target.query);
  return enterWithin(page, maxDepth, template, target, place);
}

/**
 * The same, with the error text if includes nest too deep. A migration writes this in place of the test.
 * @builtin writes sets acts
 */
export function includeOrError(page: PageContext, template: Template, target: Target, place?: string): void {
  if (!include(page, template, target, place)) page.write(errorText(page));
}

/** @builtin writes sets acts files */
export function includeVirtual(page: PageContext, written: string, place: string): boolean {
  const url = afterRules(page, written);
  if (typeof url !== 'string') return includeOutcome(page, url, place, include);
  const outcome = resolveVirtual(page.world.files, page.frame, url);
  if (url !== written && url.endsWith('#') && 'path' in outcome) return includeRewritten(page, outcome, written, place);
  if ('code' in outcome && wouldBeParsed(page, url)) adoptQuery(page, splitUrl(url).query);
  return includeOutcome(page, outcome, place, include);
}

/** @builtin writes sets acts files */
export function includeFile(page: PageContext, name: string, place: string): boolean {
  return includeOutcome(page, resolveFile(page.world.files, page.frame, name), place, include);
}

/**
 * @builtin files throws
 * @role escapes
 */
export function fsize(page: PageContext, attribute: string, path: string, format: string): string {
  return formatSize(fileNamed(page, attribute, path).size, format);
}

/**
 * @builtin files throws
 * @role escapes
 */
export function flastmod(page: PageContext, attribute: string, path: string, format: string): string {
  return formatDate(page, format, fileNamed(page, attribute, path).modified, 'local');
}

/**
 * The legacy `-A`: whether a request for the URL would be let through, even if there is no such file.
 * @builtin files state
 */
export function isAllowed(page: PageContext, url: string): boolean {
  const path = pathOfUrl(page.frame, url);
  return canRequest(page) && path !== undefined && !isDotted(path);
}

/**
 * `-A` and `-U` of Apache 2.4, which are false in a file that was included under its includer's own URL.
 * @builtin files state
 */
export function isUrlAllowed(page: PageContext, url: string): boolean {
  const { frame } = page;
  const { outer } = frame;
  return (!outer || (outer.url ?? outer.path) !== (frame.url ?? frame.path)) && isAllowed(page, url);
}

/**
 * `-F`. An absolute name is on the old server's disk, of which only the document root is known.
 * @builtin files state
 */
export function fileExists(page: PageContext, name: string): boolean {
  const { files, settings } = page.world;
  const root = `${settings.documentRoot}/`;
  const onDisk = normalisePath(name.startsWith('/') ? name : root + folderOf(page.frame.path) + name);
  if (!canRequest(page) || !onDisk || !`${onDisk}/`.startsWith(root)) return false;
  return files.find(onDisk.slice(root.length - 1)) !== undefined;
}

/** The URL that an include comes to once the site's rules have rewritten it. */
function afterRules(page: PageContext, url: string): string | Problem {
  const { files, settings, now, timeZone } = page.world;
  const { documentRoot } = settings;
  const { rules } = files;
  const request = rules && subrequestOf(page.frame, url);
  if (!request || !rules.couldDivert(request, files, documentRoot)) return url;
  const outcome = page.ask((visit) => rules.divert(request, visit, { files, documentRoot, now, timeZone }));
  return outcome.startsWith('/') ? outcome : refusedPath(url, `gets the status ${outcome} from a rule of an .htaccess`);
}

/** Apache runs it as a page of its own, which sees the variables of its includer only with `REDIRECT_` before their names. */
function includeRewritten(page: PageContext, target: Target, url: string, place: string): boolean {
  const { entry, variables, frame } = page;
  const state = page.state(apacheState);
  const [outerVariables, outerState] = [[...variables], { query: undefined, ...state }];
  variables.clear();
  for (const [, { name, value }] of outerVariables) page.set(`REDIRECT_${name}`, value);
  page.set('REDIRECT_STATUS', '200');
  page.set('REDIRECT_URL', pathOfUrl(frame, url) ?? '');
  Object.assign(state, apacheState(), { query: '' });
  page.entry = page.world.files.find(target.path) ?? entry;
  try {
    return includeOutcome(page, target, place, include);
  } finally {
    page.entry = entry;
    Object.assign(state, outerState);
    variables.clear();
    for (const [key, variable] of outerVariables) variables.set(key, variable);
  }
}

function fileNamed(page: PageContext, attribute: string, path: string): Stat {
  if (!canRequest(page)) throw new Fault(includeTooDeep(maxDepthOf(page)));
  return fileAt(page, attribute === 'file' ? findFile : findVirtual, path);
}

/** Every look at another file is a request, and counts towards the depth. */
function canRequest(page: PageContext): boolean {
  return page.frame.depth < maxDepthOf(page);
}

function maxDepthOf({ world }: PageContext): number {
  return depthLimit(world.settings.limits, MAX_DEPTH);
}

export function adoptQuery(page: PageContext, query: string | undefined): void {
  if (query === undefined) return;
  page.state(apacheState).query = query;
  page.unset('query_string');
  page.unset('query_string_unescaped');
}

/** Apache starts to parse a missing file, and takes its query, if its folder exists and its name is a template's. */
function wouldBeParsed(page: PageContext, url: string): boolean {
  const { files } = page.world;
  const path = pathOfUrl(page.frame, url);
  if (path === undefined || !canRequest(page) || !files.findFolder(folderOf(path))) return false;
  return files.parsed.some((extension) => `${lowerAscii(nameOf(path))}.`.includes(`${extension}.`));
}
