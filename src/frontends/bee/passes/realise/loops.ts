import { Builder } from '../../../../ir/builder.js';
import type { Block, Each, Expr } from '../../../../ir/nodes.js';
import { bee } from '../../../bee.generated.js';
import { isKnown } from '../../lower/typed.js';
import type { Realiser } from './realiser.js';
import { refOf } from './variables.js';

export function realiseEach(node: Each, realiser: Realiser): Block {
  const { variable, limit, span } = node;
  const at = new Builder(span);
  const suffix = realiser.loopEnds.length > 0 ? ` ${realiser.loopEnds.length + 1}` : '';
  const loop = at.local(realiser.local(`loop${suffix}`));
  const { start, test } = walkOf(node, loop, realiser);
  // Only the variable `foreach` gets its old value back.
  const mayRestore = variable.kind !== 'Variable' || (variable.group === '' && variable.name === 'foreach');
  const end = mayRestore ? [at.run(bee.endWalk, loop)] : [];
  realiser.loopEnds.push(end);
  const body = realiser.block(node.body);
  realiser.loopEnds.pop();
  if (!limit) return [at.store(loop.name, start), { kind: 'Loop', test, body, span }, ...end];
  const left = at.local(realiser.local(`items left${suffix}`));
  const step = at.assign(left.name, at.binary(left, '-', 1));
  return [
    at.store(loop.name, start),
    at.store(left.name, realiser.expr(limit)),
    { kind: 'Loop', test: at.binary(at.binary(left, '>', 0), '&&', test), step, body, span },
    ...end,
  ];
}

function walkOf({ variable, source, span }: Each, loop: Expr, realiser: Realiser): { start: Expr; test: Expr } {
  const at = new Builder(span);
  const ref = refOf(variable, realiser);
  const target = ref.kind === 'Literal' && ref.value === 'foreach' ? undefined : ref;
  if (source.kind === 'Call' && (source.callee === bee.fetchRecord || source.callee === bee.walkRecords)) {
    const start = at.call(bee.walkRecords, ...source.args.map(realiser.expr), target);
    return { start, test: at.call(source.callee === bee.fetchRecord ? bee.nextRecord : bee.nextNode, loop) };
  }
  const place = source.kind === 'GetVariable' && source.as === 'whole' ? source.variable : undefined;
  const mayBeElement = place && (!isKnown(place) || (place.kind === 'Variable' && place.key));
  const items = mayBeElement ? at.call(bee.sourceOf, refOf(place, realiser)) : realiser.expr(source);
  return { start: at.call(bee.walk, items, target), test: at.call(bee.next, loop) };
}
