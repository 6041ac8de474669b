import { Builder } from '../../../../ir/builder.js';
import type { Block, Module, Procedure } from '../../../../ir/nodes.js';
import { findAll } from '../../../../ir/walk.js';
import { withComputedJumps, withDepthChecks } from './computed.js';
import { Handling } from './handling.js';
import { Hidden } from './hidden.js';
import { withRoutines } from './routines.js';
import { tidy } from './tidy.js';

/**
 * Replaces the nodes of `flow.ts`. Subroutines and handlers become routines where they can, jumps become loops and
 * blocks, and only what is left gets a dispatch loop. With `alwaysDispatch`, every procedure with labels gets one.
 */
export function lowerJumps(module: Module, alwaysDispatch = false): Module {
  return { ...module, procedures: module.procedures.map((each) => lowerProcedure(each, alwaysDispatch)) };
}

function lowerProcedure(procedure: Procedure, alwaysDispatch: boolean): Procedure {
  const start = procedure.body.findIndex(({ kind }) => kind !== 'Declare' && kind !== 'Routine');
  if (start < 0) return procedure;
  const body = procedure.body.slice(start);
  const hidden = new Hidden(new Builder(procedure.span));
  const options = { hidden, isAnalysed: !alwaysDispatch };
  function computed(): Block {
    const checked = withDepthChecks(body, hidden);
    return withComputedJumps(checked, new Handling(checked, options), alwaysDispatch);
  }
  const tidied = tidy((!alwaysDispatch && withRoutines(body, new Handling(body, options))) || computed());
  const used = new Set([...findAll(tidied, 'Local'), ...findAll(tidied, 'Assign')].map(({ name }) => name));
  return { ...procedure, body: [...procedure.body.slice(0, start), ...hidden.declarations(used), ...tidied] };
}
