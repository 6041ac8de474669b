import type { Builtin } from '../builtin.js';
import type { Module } from '../nodes.js';
import { verify } from '../verify.js';
import { addPositions } from './add-positions.js';
import { countSteps } from './count-steps.js';
import { type FoldOptions, foldConstants } from './fold.js';
import { inferAsync } from './infer-async.js';
import { type Linked, linkIncludes } from './link.js';
import { mergeText } from './merge-text.js';
import { prune } from './prune.js';

/**
 * What code is made for. `run` is the fastest. `exact` keeps the author's structure. `reference` has only the passes
 * without which it could not run, and tests check the others by it.
 */
export type CodeTarget = 'run' | 'exact' | 'reference';

export interface Goal {
  readonly target: CodeTarget;
  /** Whether loops and calls must count their steps, so that a page that never ends can be stopped. */
  readonly isStoppable: boolean;
}

export interface PassContext extends FoldOptions {
  /** What the `link` pass has found. */
  links: Omit<Linked, 'module'>;
}

export type Pass = (module: Module, context: PassContext) => Module;

/** The passes of a language that writes text and includes files. Its loops and calls report to `counter`. */
export function standardPasses({ target, isStoppable }: Goal, counter: Builtin): readonly Pass[] {
  const passes: readonly (Pass | false)[] = [
    target === 'run' && foldConstants,
    link,
    target !== 'reference' && ((module, { situation }) => prune(module, target === 'run' && situation.depth === 0)),
    target !== 'reference' && mergeText,
    inferAsync,
    isStoppable && ((module) => countSteps(module, counter)),
    addPositions,
  ];
  return passes.filter((pass) => pass !== false);
}

/** Takes a module from a front end to the form that the backend expects. */
export function runPasses(lowered: Module, passes: readonly Pass[], options: FoldOptions): Linked {
  const context: PassContext = { ...options, links: { findings: [], includes: new Set(), isOpen: false } };
  const module = passes.reduce((input, pass) => pass(input, context), lowered);
  verify(module);
  return { ...context.links, module };
}

function link(input: Module, context: PassContext): Module {
  const { module, ...links } = linkIncludes(input, context.situation);
  context.links = links;
  return module;
}
