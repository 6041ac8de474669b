import type { Block, Expr, Local, Stmt } from '../../../ir/nodes.js';
import { mapPlace } from '../../../ir/walk-dynamic.js';
import type { Attribute, Command } from '../syntax/ast.js';
import { lowerOption } from './attributes.js';
import type { Context } from './context.js';
import { isPlace } from './typed.js';

/** An assignment or a conversion in braces. */
const MAY_ACT = /\{[^{}]*[=|]/;

interface Order {
  /** Notes an attribute's code, and gives what stands for it. A variable stays one, and only its name is settled. */
  readonly settle: <Lowered extends Expr>(attribute: Attribute, lowered: Lowered) => Lowered | Local;
  /** What must run ahead of the command. */
  readonly before: () => Block;
}

/**
 * Attributes are evaluated from left to right, also one that a later one overrides. `used` is the order in which the
 * command's code would evaluate them. Where that could show, each goes into a local first.
 */
export function inWrittenOrder(
  { attributes }: Command,
  used: readonly (Attribute | undefined)[],
  context: Context,
): Order {
  const computed = attributes.filter(({ value, isAbsolute }) => !isAbsolute && value.includes('{'));
  const natural = used.filter((each) => each && computed.includes(each));
  if (!computed.some(({ value }) => MAY_ACT.test(value)) || computed.every((each, index) => each === natural[index]))
    return { settle: (_, lowered) => lowered, before: () => [] };

  const steps = new Map<Attribute, Stmt[]>();
  for (const each of computed)
    if (!used.includes(each))
      steps.set(each, [context.at(each).store(context.local('overridden'), lowerOption(each, context))]);
  return {
    settle(attribute, lowered) {
      if (!computed.includes(attribute)) return lowered;
      const [at, stores] = [context.at(attribute), new Array<Stmt>()];
      const stem = `${attribute.name || 'subject'} ${used.indexOf(attribute) + 1}`;
      const store = (value: Expr): Local => {
        const name = context.local(stores.length > 0 ? `${stem} ${stores.length + 1}` : stem);
        stores.push(at.store(name, value));
        return at.local(name);
      };
      steps.set(attribute, stores);
      return isPlace(lowered) ? (mapPlace(lowered, store) as typeof lowered) : store(lowered);
    },
    before: () => computed.flatMap((each) => steps.get(each) ?? []),
  };
}
