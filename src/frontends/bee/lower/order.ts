import type { Block, Expr, Stmt } from '../../../ir/nodes.js';
import type { Attribute, Command } from '../syntax/ast.js';
import { lowerOption } from './attributes.js';
import type { Context } from './context.js';

/** An assignment or a conversion in braces. */
const MAY_ACT = /\{[^{}]*[=|]/;

interface Order {
  /** Notes an attribute's code, and gives what stands for it. */
  readonly settle: <Lowered extends { readonly expr: Expr }>(attribute: Attribute, lowered: Lowered) => Lowered;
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

  const steps = new Map<Attribute, Stmt>();
  for (const each of computed)
    if (!used.includes(each))
      steps.set(each, context.at(each).store(context.local('overridden'), lowerOption(each, context)));
  return {
    settle(attribute, lowered) {
      if (!computed.includes(attribute)) return lowered;
      const [at, name] = [
        context.at(attribute),
        context.local(`${attribute.name || 'subject'} ${used.indexOf(attribute) + 1}`),
      ];
      steps.set(attribute, at.store(name, lowered.expr));
      return { ...lowered, expr: at.local(name) };
    },
    before: () => computed.flatMap((each) => steps.get(each) ?? []),
  };
}
