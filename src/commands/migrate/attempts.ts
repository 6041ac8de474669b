import type { Stored } from '../build/assets.js';
import { ALL_EXACT, ConversionFault, type Forms, formsOf } from './forms.js';
import type { Plan } from './plan.js';
import type { Difference } from './proof.js';
import { type Sources, writeSources } from './sources.js';

export interface Attempt extends Sources {
  readonly forms: Forms;
  /** The files that are exact through a fault of ours, and what went wrong with each. */
  readonly demoted: ReadonlyMap<string, string>;
  readonly differences: readonly Difference[];
}

export interface Attempts {
  readonly isExact: boolean;
  readonly assets: Stored;
  readonly hasRoutes: boolean;
  /** Runs the golden requests on what has been written. */
  readonly verify: () => Promise<readonly Difference[]>;
}

/** Writes the sources, and again with more files in the exact form for as long as the result differs from the templates. */
export async function writeProvenSources(stage: string, plan: Plan, options: Attempts): Promise<Attempt> {
  const all = plan.modules.map(({ path }) => path);

  async function attempt(demoted: ReadonlyMap<string, string>): Promise<Attempt> {
    let forms = ALL_EXACT;
    try {
      if (!options.isExact) forms = formsOf(plan, new Set(demoted.keys()));
      const sources = await writeSources(stage, plan, forms, options);
      return { ...sources, forms, demoted, differences: await options.verify() };
    } catch (error) {
      // Whatever else fails while there is plain code, such as loading it, may be that code's fault.
      const blamed = error instanceof ConversionFault ? error.paths : [];
      if (blamed.length === 0 && (forms.plain.size === 0 || 'syscall' in (error as Error))) throw error;
      const fresh = blamed.filter((path) => all.includes(path) && !demoted.has(path));
      const reason = `making it plain failed (${(error as Error).message.split('\n')[0]})`;
      return attempt(adding(demoted, fresh.length > 0 ? fresh : all, reason));
    }
  }

  const first = await attempt(new Map());
  let last = first;
  for (const suspects of first.forms.plain.size > 0 ? suspectsOf(first.differences, all) : []) {
    last = await attempt(
      adding(
        first.demoted,
        suspects,
        `in the plain form, ${namesOf(first.differences)} did not give the recorded answer`,
      ),
    );
    if (last.differences.length === 0) break;
  }
  return last;
}

/** Ever larger sets of files. First come the fragments that all the requests share, as one of those can spoil a whole site. */
function suspectsOf(differences: readonly Difference[], all: readonly string[]): string[][] {
  const [first, second] = differences;
  if (!first) return [];
  const pages = differences.flatMap(({ paths }) => paths.slice(0, 1));
  const shared = first.paths.slice(1).filter((path) => differences.every(({ paths }) => paths.includes(path)));
  const sets = [...(second ? [shared] : []), pages, differences.flatMap(({ paths }) => paths), all].map((paths) =>
    [...new Set(paths)].sort(),
  );
  return sets.filter((paths, index) => paths.length > 0 && String(paths) !== String(sets[index - 1]));
}

function adding(demoted: ReadonlyMap<string, string>, paths: readonly string[], reason: string): Map<string, string> {
  return new Map([...paths.map((path) => [path, reason] as const), ...demoted]);
}

function namesOf([first, ...others]: readonly Difference[]): string {
  return `${first?.name}${others.length > 0 ? ` and ${others.length} more` : ''}`;
}
