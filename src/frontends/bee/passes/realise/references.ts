import { Builder } from '../../../../ir/builder.js';
import type { Evaluate, Expr } from '../../../../ir/nodes.js';
import { rewriteExpression } from '../../../../ir/rewrite.js';
import { bee } from '../../../bee.generated.js';
import { parseReference } from '../../syntax/skeleton.js';
import { skeletonOf } from '../../syntax/trees.js';
import { descriptorOf } from './calls.js';
import type { Realiser } from './realiser.js';
import { refOf, textOf } from './variables.js';

/** Braces with values inside them. Most only compute a key, and those need the evaluator only for an odd one. */
export function realiseReference(node: Evaluate, realiser: Realiser): Expr {
  const at = new Builder(node.span);
  const { expected, holes } = node;
  const { prefix, conversion } = parseReference(skeletonOf(node.parts)) ?? {};
  const place =
    expected?.kind === 'Expand' && expected.text.kind === 'GetVariable' ? expected.text.variable : undefined;
  if (place?.kind === 'Variable' && place.key && !prefix && !conversion) {
    const key = rewriteExpression(place.key, {
      expr: (each) => (each.kind === 'Hole' && holes[each.index]?.value) || each,
    });
    return at.call(bee.getElement, refOf({ ...place, key: undefined }, realiser), realiser.expr(key), at.place());
  }
  return at.call(
    node.waits ? bee.lookUpOrWait : bee.lookUp,
    realiser.expr(textOf(node)),
    at.place(),
    node.syntax === 'naked' ? '${' : '{',
    descriptorOf(at, conversion?.name),
  );
}
