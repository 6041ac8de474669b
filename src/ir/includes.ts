import type { Builtin } from './builtin.js';
import type { Problem } from './finding.js';
import type { Include, Module } from './nodes.js';

/** A file, and how it was reached: its URL and query can change what it does. */
export interface Target {
  readonly path: string;
  /** The path, unless given. */
  readonly url?: string;
  readonly query?: string;
  /** Whether it was asked for by the name of its folder. */
  readonly isIndex?: boolean;
}

/** One way in which a language includes a file. */
export interface IncludeRule {
  /** `(page, path, place, ...args) => boolean`: finds the file at run time, and runs it. */
  readonly lookUp: Builtin;
  /** `(page, template, target, place?) => boolean`: runs a linked file. Without it, the rule never links. */
  readonly enter?: Builtin;
  /** Whether folding can follow a lowered file. Without it, that is so for all. */
  readonly canFollow?: (module: Module) => boolean;
  /** No include fails for its depth in a file that is less deep than this. */
  readonly maxDepth: number;
  /** What `lookUp` would find. Unknown for a template that is compiled outside a site. */
  readonly resolve: (from: Target, path: string) => Target | Problem | undefined;
  /** What to tell the author about a result of `resolve`, if anything. */
  readonly review: (outcome: Target | Problem) => Problem | undefined;
}

/** What is known of the circumstances in which a procedure runs. */
export interface Situation {
  /** Each way in which its file can have been reached. Empty when that is unknown. */
  readonly origins: readonly Target[];
  /** How many includes enclose it. */
  readonly depth?: number;
}

export const UNKNOWN_SITUATION: Situation = { origins: [] };

/** The site's other files, lowered and not yet optimised. `isClean` says that lowering found nothing to report. */
export type Modules = (path: string) => { readonly module: Module; readonly isClean: boolean } | undefined;

export interface Outcomes {
  readonly targets: readonly Target[];
  readonly problems: readonly Problem[];
  readonly canFail: boolean;
}

/** Everything that an include can lead to, or nothing when only a run can tell. */
export function outcomesOf({ rule, path }: Include, { origins, depth }: Situation): Outcomes | undefined {
  if (path.kind !== 'Literal' || typeof path.value !== 'string' || origins.length === 0) return undefined;
  const targets: Target[] = [];
  const problems: Problem[] = [];
  for (const origin of origins) {
    const outcome = rule.resolve(origin, path.value);
    if (!outcome) return undefined;
    if ('code' in outcome) problems.push(outcome);
    else if (!targets.some((other) => isSame(other, outcome))) targets.push(outcome);
  }
  return { targets, problems, canFail: problems.length > 0 || depth === undefined || depth >= rule.maxDepth };
}

function isSame(a: Target, b: Target): boolean {
  return a.path === b.path && a.url === b.url && a.query === b.query && a.isIndex === b.isIndex;
}
