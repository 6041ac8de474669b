import { setImmediate } from 'node:timers/promises';
import type { Naming } from '../../backend/paths.js';
import type { Language, SiteFile } from '../../runtime/core/files.js';
import type { Report } from '../../runtime/core/problem.js';
import { isSource } from '../../project/files/contents.js';
import type { Compiled } from '../../project/pipeline.js';
import type { Project, Use } from '../../project/project.js';

/** One way to compile a file, and the module that it goes into. */
export interface Job {
  readonly path: string;
  readonly use: Use;
  /** From the folder of the modules. */
  readonly name: string;
}

/** What a job tells of the rest of the site. */
export interface Summary {
  readonly language: Language;
  readonly reports: readonly Report[];
  readonly includes: readonly string[];
  /** Whether it has an include that could reach any file. */
  readonly isOpen: boolean;
  /** Whether its code can wait, as for a database. */
  readonly waits: boolean;
}

/** The last job for a module. */
export interface Planned extends Job, Pick<Summary, 'language' | 'reports' | 'isOpen' | 'waits'> {
  /** Set if the module is for includes from a language other than the file's own. */
  readonly foreignTo?: Language;
  /** Whether some template names the file in an include. */
  readonly isIncluded: boolean;
}

export interface Planning {
  readonly naming: Naming;
  readonly run: (job: Job) => Summary;
  readonly onProgress?: (done: number, total: number) => void;
  readonly isWanted?: (path: string) => boolean;
}

export function summaryOf({
  language,
  reports,
  includes,
  isOpen,
  module,
}: Compiled<unknown> & { language: Language }): Summary {
  return { language, reports, includes: [...includes], isOpen, waits: module.main.isAsync };
}

/** How many jobs are run before timers, such as a spinner's, get a turn. */
const BATCH = 100;

/**
 * Runs a job for each template that is wanted, and for all that those include. A file is compiled as a page until
 * something turns out to include it, and then again, into the same module, as a fragment.
 */
export async function planModules(
  project: Project,
  files: readonly SiteFile[],
  { naming, run, onProgress, isWanted = () => true }: Planning,
): Promise<Planned[]> {
  const planned = new Map<string, Planned>();
  const pages = files.filter((file) => isSource(file) && isWanted(file.path));
  const names = new Set(pages.map(({ path }) => naming(path)));
  /** By the name of the module. A guess is a file that only a computed path can reach. */
  const fragments = new Map<string, { path: string; from: Language; isGuess: boolean }>();
  const openLanguages = new Set<Language>();
  /** The pages that a history recalls share their lists. */
  const followed = new WeakSet<Summary['includes']>();
  let count = 0;

  function addFragment(path: string, from: Language, isGuess: boolean): void {
    const name = naming(project.isForeign(path, from) ? `${path}.${from}` : path);
    names.add(name);
    fragments.set(name, { path, from, isGuess: isGuess && fragments.get(name)?.isGuess !== false });
  }

  function follow(job: Job): Planned {
    const { reports, includes, isOpen, waits, language } = run(job);
    for (const included of followed.has(includes) ? [] : includes) addFragment(included, language, false);
    followed.add(includes);
    if (isOpen && !openLanguages.has(language)) {
      openLanguages.add(language);
      for (const candidate of files)
        if (project.needsCompiling(candidate, language)) addFragment(candidate.path, language, true);
    }
    onProgress?.(planned.size, names.size);
    return { path: job.path, use: job.use, name: job.name, language, reports, isOpen, waits, isIncluded: false };
  }

  // The templates of a set share the variables of one request, as fragments do.
  for (const { path } of pages.filter(({ isInSet }) => isInSet)) addFragment(path, 'ssi', false);
  for (const { path } of pages) {
    const name = naming(path);
    if (!fragments.has(name)) planned.set(name, follow({ path, name, use: 'requested' }));
    if (++count % BATCH === 0) await setImmediate();
  }
  // A map's iterator also visits what is added on the way.
  for (const [name, { path, from }] of fragments) {
    planned.set(name, follow({ path, name, use: from }));
    if (++count % BATCH === 0) await setImmediate();
  }
  return Array.from(planned.values(), (module) => {
    const fragment = fragments.get(module.name);
    if (!fragment) return module;
    const { path, from, isGuess } = fragment;
    // What a language finds wrong in another's file, which it may never include, is no news.
    const foreign = module.name !== naming(path) && { foreignTo: from, reports: isGuess ? [] : module.reports };
    return { ...module, isIncluded: !isGuess, ...foreign };
  });
}
