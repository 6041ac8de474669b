// BASIC checks every sum and every index. These passes take the checks that cannot fail out of a program's loops, and
// leave the engine the kind of code that it is best at.
import type { Module } from '../../../../ir/nodes.js';
import { dropChecks } from './checks.js';
import { checkTotalsLast } from './doubles.js';
import { inlineRoutines } from './inline.js';
import type { IndexRanges } from './ranges.js';
import { Shapes } from './shapes.js';
import { newAllowance, useViews } from './views.js';

export function optimise(module: Module): Module {
  const constants = new Map(module.constants?.map((each) => [each.name, each.value]));
  const shapes = new Shapes(module.procedures);
  const allowance = newAllowance();
  const procedures = module.procedures.map((procedure) => {
    const indexRanges: IndexRanges = new Map();
    const body = dropChecks({ ...procedure, body: inlineRoutines(procedure.body) }, constants, indexRanges);
    return { ...procedure, body: checkTotalsLast(useViews(body, shapes, indexRanges, allowance)) };
  });
  return { ...module, procedures };
}
