import { Builder } from '../../../../ir/builder.js';
import type { Block, Expr, Module, Procedure, Stmt } from '../../../../ir/nodes.js';
import { mapBlock, mapOperands, mapParts } from '../../../../ir/walk.js';
import { bee } from '../../../bee.generated.js';
import { realiseCall, realiseCommand, realiseDefinition, realiseDispatch } from './calls.js';
import { realiseExpression } from './expressions.js';
import { realiseEach } from './loops.js';
import { bounded } from './positions.js';
import type { Realiser } from './realiser.js';
import { realiseReference } from './references.js';
import { nameOf, realiseAfter, realiseAlias, realiseExpand, realiseGet, realiseSet, refOf } from './variables.js';

/** Turns all that is left until run time into calls of the runtime, so that the printer can write it. */
export function realise(module: Module): Module {
  const procedures = new Map(module.procedures.map((procedure) => [procedure.name, procedure]));
  const main = realiseProcedure(module.main, procedures);
  // A map's iterator also visits what is added on the way.
  for (const [name, procedure] of procedures) procedures.set(name, realiseProcedure(procedure, procedures));
  return { ...module, main, procedures: [...procedures.values()] };
}

function realiseProcedure(procedure: Procedure, procedures: Map<string, Procedure>): Procedure {
  const locals = new Set<string>();
  const realiser: Realiser = {
    expr: (node) => realiseExpr(node, realiser),
    unbounded: (node) => (node.kind === 'Concat' ? mapOperands(node, realiser.expr) : realiser.expr(node)),
    block: (block) => mapBlock(block, (node) => realiseStatement(node, realiser)),
    local: (name) => (locals.add(name), name),
    addProcedure(added) {
      const name = procedures.has(added.name) ? `${added.name} ${procedures.size + 1}` : added.name;
      procedures.set(name, { ...added, name });
      return name;
    },
    loopEnds: [],
  };
  const body = realiser.block(procedure.body);
  const at = new Builder(procedure.span);
  return { ...procedure, body: [...Array.from(locals, (name) => at.declare(name, undefined)), ...body] };
}

function realiseStatement(node: Stmt, realiser: Realiser): Stmt | Block {
  const at = new Builder(node.span);
  switch (node.kind) {
    case 'Write':
      return { ...node, value: realiser.unbounded(node.value) };
    case 'Do':
      return node.value.kind === 'Dispatch' ? realiseCommand(node.value, realiser) : at.do(realiser.expr(node.value));
    case 'SetVariable':
      return at.do(realiseSet(node, realiser));
    case 'ClearVariable':
      return at.run(bee.clear, refOf(node.variable, realiser));
    case 'Alias':
      return realiseAlias(node, realiser);
    case 'Define':
      return realiseDefinition(node, realiser);
    case 'Each':
      return realiseEach(node, realiser);
    case 'Return':
      return [...realiser.loopEnds.toReversed().flat(), node];
    default:
      return mapParts(node, realiser.block, realiser.expr);
  }
}

function realiseExpr(node: Expr, realiser: Realiser): Expr {
  switch (node.kind) {
    case 'GetVariable':
      return realiseGet(node, realiser);
    case 'Variable':
    case 'ComputedName':
      return nameOf(node, realiser);
    case 'Expand':
      return realiseExpand(node, realiser);
    case 'After':
      return realiseAfter(node, realiser);
    case 'Evaluate':
      if (node.syntax === 'name') return nameOf(node, realiser);
      return node.canName ? realiseReference(node, realiser) : realiseExpression(node, realiser);
    case 'Dispatch':
      return realiseDispatch(node, realiser);
    case 'Call':
      return realiseCall(node, realiser);
    case 'Concat':
      return bounded(realiser.unbounded(node));
    default:
      return mapOperands(node, realiser.expr);
  }
}
