import type { Builtin } from '../builtin.js';
import type { Module } from '../nodes.js';
import { verify } from '../verify.js';
import { countSteps } from './count-steps.js';
import { type FoldOptions, foldConstants } from './fold.js';
import { guardRecursion } from './guard-recursion.js';
import { inferAsync } from './infer-async.js';
import { lowerJumps } from '../../frontends/fcbasic/passes/jumps/index.js';
import { type Linked, linkIncludes } from './link.js';
import { mergeText } from './merge-text.js';
import { prune } from './prune.js';

export interface PassOptions extends FoldOptions {
  /** Without it, only the passes that keep the author's structure run. */
  readonly optimise: boolean;
  /** What loops and calls report to, if the code must be stoppable. */
  readonly counter?: Builtin;
  /** Gives every procedure with labels a dispatch loop. That form is the plainer one, and tests check the other by it. */
  readonly alwaysDispatch?: boolean;
}

/** Takes a module from a front end to the form that the backend expects. */
export function runPasses(lowered: Module, options: PassOptions): Linked {
  const { optimise, situation, counter } = options;
  const structured = lowerJumps(lowered, options.alwaysDispatch);
  const tuned = (optimise && lowered.optimise?.(structured)) || structured;
  const folded = optimise && !lowered.keepsLocals ? foldConstants(tuned, options) : tuned;
  const linked = linkIncludes(folded, situation);
  const merged = mergeText(
    lowered.keepsLocals ? linked.module : prune(linked.module, optimise && situation.depth === 0),
  );
  const module = guardRecursion(inferAsync(counter ? countSteps(merged, counter) : merged));
  verify(module);
  return { ...linked, module };
}
