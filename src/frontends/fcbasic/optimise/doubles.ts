// Once a Double has overflowed, no sum or product of it is finite. So one check serves a whole formula.
import { Builder } from '../../../ir/builder.js';
import { isRemovable } from '../../../ir/effects.js';
import type { Block, Call, Expr, Node } from '../../../ir/nodes.js';
import { mapParts, someNode } from '../../../ir/walk.js';
import { fcbasic as f } from '../../fcbasic.generated.js';

/** For a call whose arguments have had their turn. */
export function mergeDoubleChecks(node: Call): Expr {
  const at = new Builder(node.span);
  const [first, second, third] = node.args;
  if (node.callee === f.divide && first && second?.kind === 'Literal' && Math.abs(Number(second.value)) >= 1) {
    const quotient = at.binary(unchecked(first), '/', second);
    return unchecked(first) === first ? quotient : at.call(f.double, quotient, third);
  }
  if (node.callee !== f.double || first?.kind !== 'Binary') return node;
  const right = unchecked(first.right);
  // If the right side can fail or act, it must not get the chance after the left has overflowed.
  const left = isRemovable(right) ? unchecked(first.left) : first.left;
  return at.call(f.double, { ...first, left, right }, second);
}

/** A loop that only adds up, or multiplies, is checked after its last pass. No handler may see the total before then. */
export function checkTotalsLast(block: Block): Block {
  return block.flatMap((node) => {
    if (node.kind === 'Try' || node.kind === 'Routine') return node;
    const [only, another] = node.kind === 'Loop' ? node.body : [];
    const store = only?.kind === 'Do' && !another ? only.value : undefined;
    if (node.kind !== 'Loop' || store?.kind !== 'Assign' || store.value.kind !== 'Call' || node.step?.kind !== 'Assign')
      return mapParts(node, checkTotalsLast);
    const [sum, header] = [unchecked(store.value), [node.test, node.step.value]];
    const isTotal = (each: Node): boolean => each.kind === 'Local' && each.name === store.name;
    const grows = sum.kind === 'Binary' && isTotal(sum.left);
    if (!grows || ![sum, ...header].every(isRemovable) || someNode(header, isTotal)) return node;
    const at = new Builder(store.span);
    return [
      { ...node, body: [at.store(store.name, sum)] },
      at.run(f.double, at.local(store.name), store.value.args[1]),
    ];
  });
}

function unchecked(node: Expr): Expr {
  return (node.kind === 'Call' && node.callee === f.double && node.args[0]) || node;
}
