import { type Listing, type Stat, type Template, findPage } from '../core/files.js';
import type { Limits } from '../core/limits.js';
import type { PageContext, Target } from '../core/page.js';
import { Fault, type Problem } from '../core/problem.js';
import { type Resolver, leniently } from '../core/spelling.js';
import { includeTooDeep, missingFile, programNotRun, refusedPath } from './problems.js';

/** What the stack holds, whatever the config allows. */
const MAX_DEPTH = 500;

/** How many includes may enclose each other, in a dialect whose server allowed `own`. */
export function depthLimit({ includeDepth }: Limits, own: number): number {
  return Math.min(includeDepth ?? own, MAX_DEPTH);
}

/** The file at a normalised path, or a folder's index, or else the folder, which has a size and a time too. */
export function locate(files: Listing, path: string): Target | Problem {
  const file = findPage(files, path);
  if (file) return { path: file.path };
  return path.endsWith('/') && files.findFolder(path) ? { path } : missingFile(path);
}

/** The resolver for includes that goes with one for `#fsize` and `#flastmod`, which may look at programs and folders. */
export function includable(resolve: Resolver): Resolver {
  return leniently((files, from, path) => {
    const outcome = resolve(files, from, path);
    if (!('path' in outcome)) return outcome;
    const { kind, guard } = files.find(outcome.path) ?? {};
    if (kind === undefined) return missingFile(outcome.path);
    // Apache holds an include to the access rules too. Without that, a computed path would be a way round them.
    if (guard !== undefined && guard !== files.find(from.path)?.guard)
      return refusedPath(outcome.path, 'is closed to this file by an access rule');
    return kind === 'template' || kind === 'static' || kind === 'private' ? outcome : programNotRun(outcome.path);
  });
}

/** Runs a file that is known to exist, unless that would nest too deep. */
export function enterWithin(
  page: PageContext,
  maxDepth: number,
  template: Template,
  target: Target,
  place?: string,
): boolean {
  const fits = page.frame.depth < maxDepth;
  if (fits) page.enter(template, target, place);
  else page.report(includeTooDeep(maxDepth), place ?? page.place);
  return fits;
}

/** Gives a resolver's outcome to a dialect's `include`, or reports why there is no file. */
export function includeOutcome(
  page: PageContext,
  outcome: Target | Problem,
  place: string,
  include: (page: PageContext, template: Template, target: Target, place: string) => boolean,
): boolean {
  if ('path' in outcome) return include(page, page.world.files.template(outcome.path, 'ssi'), outcome, place);
  page.report(outcome, place);
  return false;
}

/** The file of `#fsize` or `#flastmod`. */
export function fileAt({ world: { files }, frame }: PageContext, resolve: Resolver, path: string): Stat {
  const outcome = leniently(resolve)(files, frame, path);
  const file = 'path' in outcome ? (files.find(outcome.path) ?? files.findFolder(outcome.path)) : undefined;
  if (!file) throw new Fault('code' in outcome ? outcome : missingFile(path));
  return file;
}
