// Once a Double has overflowed, no sum or product of it is finite. So one check serves a whole formula.
import { Builder } from '../../../../ir/builder.js';
import { isRemovable } from '../../../../ir/effects.js';
import type { Block, Call, Expr, Loop, Node } from '../../../../ir/nodes.js';
import { mapParts, someNode } from '../../../../ir/walk.js';
import { fcbasic as f } from '../../../fcbasic.generated.js';

/** An overflow that waits for the end of so many passes is still reported at once. */
const MAX_UNCHECKED_PASSES = 100_000;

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

/** A short loop that only adds up, or multiplies, is checked after its last pass. No handler may see the total before. */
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
    if (!grows || !isShort(node) || ![sum, ...header].every(isRemovable) || someNode(header, isTotal)) return node;
    const at = new Builder(store.span);
    return [
      { ...node, body: [at.store(store.name, sum)] },
      at.run(f.double, at.local(store.name), store.value.args[1]),
    ];
  });
}

function isShort({ init, test, step }: Loop): boolean {
  if (init?.kind !== 'Assign' || test.kind !== 'Binary' || step?.kind !== 'Assign' || step.value.kind !== 'Binary')
    return false;
  const strides = (numberIn(test.right) - numberIn(init.value)) / numberIn(step.value.right);
  return Math.abs(strides) <= MAX_UNCHECKED_PASSES;
}

function numberIn(node: Expr): number {
  return node.kind === 'Literal' ? Number(node.value) : NaN;
}

function unchecked(node: Expr): Expr {
  return (node.kind === 'Call' && node.callee === f.double && node.args[0]) || node;
}
