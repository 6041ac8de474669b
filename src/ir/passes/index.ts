import type { Module } from '../nodes.js';
import { verify } from '../verify.js';
import { type FoldOptions, foldConstants } from './fold.js';
import { inferAsync } from './infer-async.js';
import { type Linked, linkIncludes } from './link.js';
import { mergeText } from './merge-text.js';
import { prune } from './prune.js';

export interface PassOptions extends FoldOptions {
  /** Without it, only the passes that keep the author's structure run. */
  readonly optimise: boolean;
}

/** Takes a module from a front end to the form that the backend expects. */
export function runPasses(lowered: Module, options: PassOptions): Linked {
  const { optimise, situation } = options;
  const folded = optimise ? foldConstants(lowered, options) : lowered;
  const linked = linkIncludes(folded, situation);
  const module = inferAsync(mergeText(prune(linked.module, optimise && situation.depth === 0)));
  verify(module);
  return { ...linked, module };
}
