import type { Builder } from '../../../ir/builder.js';
import type { Expr, Module, Place } from '../../../ir/nodes.js';
import type { Name } from '../../../runtime/bee/values/names.js';
import { hasMarks } from '../../../text/marks.js';
import { bee } from '../../bee.generated.js';

/** A variable is a `Place`. Anything else is a text, an array, or a number or a truth that a conversion gave. */
export type Input = Expr;

export function isPlace(node: Expr): node is Place {
  return (
    node.kind === 'Variable' || node.kind === 'ComputedName' || (node.kind === 'Evaluate' && node.syntax === 'name')
  );
}

/** Whether it gives a number or a truth, which is written as text when that is needed. */
export function isScalar(node: Expr): boolean {
  if (node.kind === 'GetVariable') return node.as === 'defined';
  return node.kind === 'Call' && (node.callee.returns === 'number' || node.callee.returns === 'boolean');
}

/** Whether it can give an array. */
export function mayBeArray(node: Expr): boolean {
  if (node.kind === 'After') return mayBeArray(node.value);
  if (node.kind === 'GetVariable') return node.as === 'whole';
  return node.kind === 'Dispatch' || (node.kind === 'Call' && node.callee.returns !== 'string' && !isScalar(node));
}

export function asValue(at: Builder, input: Input): Expr {
  if (isPlace(input)) return at.get(input, 'whole');
  return isScalar(input) ? at.call(bee.toText, input) : input;
}

export function asText(at: Builder, input: Input): Expr {
  if (isPlace(input)) return at.get(input);
  const [text] = input.kind === 'Call' && input.callee === bee.temporary ? input.args : [];
  return text ?? (mayBeArray(input) ? at.call(bee.textOf, input) : asValue(at, input));
}

/** The class `value` is the usual group of the IR. */
export function groupOf(className: string): string {
  return className === 'value' ? '' : className;
}

export function variableOf(at: Builder, { className, name, element }: Name): Place {
  return at.variable(name, groupOf(className), element);
}

/** Whether a file has no code, and only copies its text. */
export function isAllText({ main }: Module): boolean {
  return main.body.every(
    (node) => node.kind === 'Write' && node.value.kind === 'Literal' && !hasMarks(String(node.value.value)),
  );
}

/** Whether its class, its name and any key are all written out. */
export function isKnown(input: Input): boolean {
  return input.kind === 'Variable' && (!input.key || input.key.kind === 'Literal');
}
