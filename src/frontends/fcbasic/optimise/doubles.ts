// Once a Double has overflowed, no sum or product of it is finite. So one check serves a whole formula.
import { Builder } from '../../../ir/builder.js';
import { isRemovable } from '../../../ir/effects.js';
import type { Call, Expr } from '../../../ir/nodes.js';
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

function unchecked(node: Expr): Expr {
  return (node.kind === 'Call' && node.callee === f.double && node.args[0]) || node;
}
