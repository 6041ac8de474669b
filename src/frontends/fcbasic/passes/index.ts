import { addPositions } from '../../../ir/passes/add-positions.js';
import { countSteps } from '../../../ir/passes/count-steps.js';
import { inferAsync } from '../../../ir/passes/infer-async.js';
import type { Pass } from '../../../ir/passes/index.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import type { PassOptions } from '../../frontend.js';
import { checkSizes } from './check-sizes.js';
import { foldCalls } from './constants.js';
import { guardRecursion } from './guard-recursion.js';
import { lowerJumps } from './jumps/index.js';
import { optimise } from './optimise/index.js';

/** BASIC keeps the author's variables, so it has an optimiser of its own in place of the shared ones. */
export function basicPasses({ target, isStoppable, limits }: PassOptions): readonly Pass[] {
  const passes: readonly (Pass | false)[] = [
    (module) => lowerJumps(module, target === 'reference'),
    (module) => checkSizes(module, limits.stringBytes),
    target === 'run' && foldCalls,
    target === 'run' && optimise,
    inferAsync,
    isStoppable && ((module) => countSteps(module, f.step)),
    (module) => guardRecursion(module, limits.callDepth !== undefined),
    addPositions,
  ];
  return passes.filter((pass) => pass !== false);
}
