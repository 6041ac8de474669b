import type { Template } from '../core/files.js';
import type { PageContext, Target } from '../core/page.js';
import { depthLimit, enterWithin, includeOutcome } from '../ssi/includes.js';
import { bounded } from '../ssi/limits.js';
import { unknownBlock } from './problems.js';
import { MAX_DEPTH, resolveUrl, subrequest } from './resolve.js';
import { nginxState } from './state.js';
import { setVariable } from './variables.js';

/**
 * Runs a file that the compiler has found.
 * @builtin writes sets acts
 */
export function include(page: PageContext, template: Template, target: Target, place?: string): boolean {
  return enterWithin(page, depthLimit(page.world.settings.limits, MAX_DEPTH), template, target, place);
}

/** @builtin writes sets acts files */
export function includeUrl(page: PageContext, url: string, place: string): boolean {
  return includeOutcome(page, resolveUrl(page.world.files, page.frame, url), place, include);
}

/**
 * The first block of a name wins.
 * @builtin acts
 */
export function defineBlock(page: PageContext, name: string, body: Template): void {
  const { blocks } = page.state(nginxState);
  if (!blocks.has(name)) blocks.set(name, body);
}

/**
 * `stub`: a block stands in for a file that is missing or empty, and runs as that file's request.
 * @builtin writes sets acts files
 */
export function includeOrStub(page: PageContext, url: string, place: string, name: string): boolean {
  const block = page.state(nginxState).blocks.get(name);
  if (!block) {
    page.report(unknownBlock(name), place);
    return false;
  }
  const { length } = page.output;
  const isMissing = isMissingFile(page, url);
  if (!isMissing && !includeUrl(page, url, place)) return false;
  if (page.output.length > length || hasBytes(page, url)) return true;
  return include(page, block, { path: page.frame.path, ...subrequest(page.frame, url) }, place);
}

/**
 * `set`: the output goes into a variable. A missing or empty file leaves that as it was, or empty.
 * @builtin writes sets acts files
 */
export function includeInto(page: PageContext, url: string, place: string, name: string): boolean {
  if (!subrequest(page.frame, url)) return includeUrl(page, url, place);
  setVariable(page, name, page.get(name) ?? '');
  if (isMissingFile(page, url)) return true;
  const { output } = page;
  page.output = '';
  const hasRun = includeUrl(page, url, place);
  if (page.output !== '' || (hasRun && hasBytes(page, url))) setVariable(page, name, bounded(page, page.output, place));
  page.output = output;
  return hasRun;
}

function isMissingFile({ world, frame }: PageContext, url: string): boolean {
  const outcome = resolveUrl(world.files, frame, url);
  return 'code' in outcome && outcome.code === 'ssi-missing-file';
}

/** To nginx, a file whose directives print nothing is not empty. */
function hasBytes({ world: { files }, frame }: PageContext, url: string): boolean {
  const outcome = resolveUrl(files, frame, url);
  return 'path' in outcome && (files.find(outcome.path)?.size ?? 0) > 0;
}
