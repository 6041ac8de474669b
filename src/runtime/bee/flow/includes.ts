import type { Listing, Template } from '../../core/files.js';
import { mark, plain } from '../../../text/marks.js';
import { type MaybeAsync, whenDone } from '../../core/maybe-async.js';
import type { PageContext, Target } from '../../core/page.js';
import { Fault, PageEnd, type Problem } from '../../core/problem.js';
import { type Resolver, leniently } from '../../core/spelling.js';
import { folderOf, normalisePath } from '../../../text/urls.js';
import { DEFAULT_INCLUDE_DEPTH, overrun } from '../limits.js';
import { badInclude } from '../problems.js';

/** Under the site's root, or else beside the including file. */
export const resolveInclude: Resolver = /* @__PURE__ */ leniently(resolveExactly);

/**
 * Runs a file that the compiler has found, in the present context. If that is `async`, await the include.
 * @builtin sets acts writes throws
 */
export function include(
  page: PageContext,
  template: Template,
  target: Target,
  place: string = page.place,
): MaybeAsync<boolean> {
  checkIncludeDepth(page, place);
  return whenDone(page.enterOrWait(template, target, place), () => true);
}

export function checkIncludeDepth(page: PageContext, place: string): void {
  const { includeDepth = DEFAULT_INCLUDE_DEPTH } = page.world.settings.limits;
  if (page.frame.depth >= includeDepth)
    throw overrun('includeDepth', includeDepth, 'includes inside each other', 'a file that includes itself', place);
}

/** @builtin sets acts writes throws files */
export function includePath(page: PageContext, path: string, place: string): MaybeAsync<boolean> {
  return include(page, ...findInclude(page, path, place), place);
}

export function findInclude(page: PageContext, path: string, place: string): [Template, Target] {
  const outcome = resolveInclude(page.world.files, page.frame, path);
  if ('code' in outcome) throw new Fault(outcome, place);
  return [page.world.files.template(outcome.path, 'bee'), outcome];
}

/**
 * Ends the whole page. What was written stays.
 * @builtin throws
 */
export function exit(): void {
  throw new PageEnd();
}

function resolveExactly(files: Listing, from: Target, written: string): Target | Problem {
  if (written.includes(mark('/')) || written.includes(mark('..')))
    return badInclude(written, "a visitor's text cannot choose its folder");
  const candidates = ['/', folderOf(from.path)].map((folder) => normalisePath(folder + plain(written)));
  const file = candidates.map((path) => (path === undefined ? undefined : files.find(path))).find(Boolean);
  if (!file) return badInclude(written, 'the site has no such file');
  return file.kind === 'program' || file.kind === 'script'
    ? badInclude(written, 'it is a program')
    : { path: file.path };
}
