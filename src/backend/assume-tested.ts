import { Builder } from '../ir/builder.js';
import type { Expr, Module } from '../ir/nodes.js';
import { printExpr } from '../ir/print.js';
import { mapBodies, mapOperands, replaceExpressions } from '../ir/walk.js';

/** After `get(a) === undefined ? ... :`, TypeScript does not know that a second `get(a)` gives text. This tells it. */
export function assumeTested(module: Module): Module {
  return mapBodies(module, (body) => replaceExpressions(body, inChoice));
}

function inChoice(node: Expr): Expr {
  if (node.kind !== 'Choice' || node.test.kind !== 'Binary' || node.test.operator !== '===') return node;
  const { left, right } = node.test;
  if (right.kind !== 'Literal' || right.value !== undefined || !isLookUp(left)) return node;
  const tested = printExpr(left);
  const isTested = (arg: Expr): boolean => isLookUp(arg) && printExpr(arg) === tested;
  const assume = (each: Expr): Expr =>
    mapOperands(each, (arg) =>
      each.kind === 'Call' && isTested(arg) ? new Builder(arg.span).binary(arg, '??', '') : assume(arg),
    );
  return { ...node, whenFalse: assume(node.whenFalse) };
}

function isLookUp({ kind }: Expr): boolean {
  return kind === 'Call' || kind === 'GetVariable';
}
