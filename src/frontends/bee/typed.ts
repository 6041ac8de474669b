import type { Builder } from '../../ir/builder.js';
import type { Expr } from '../../ir/nodes.js';
import type { Name } from '../../runtime/bee/names.js';
import { bee } from '../bee.generated.js';

/** An expression, and what it gives. A `value` is text or an array; a number or a truth is written as text when needed. */
export interface Typed {
  readonly type: 'text' | 'number' | 'boolean' | 'value';
  readonly expr: Expr;
}

/** A variable, which a conversion may test or alter. `name` is there if it is all known now. */
export interface Variable {
  readonly type: 'variable';
  readonly expr: Expr;
  readonly name?: Name;
}

export type Input = Typed | Variable;

export function asValue(at: Builder, input: Input): Expr {
  if (input.type === 'variable') return at.call(bee.valueOf, input.expr);
  return input.type === 'number' || input.type === 'boolean' ? at.call(bee.toText, input.expr) : input.expr;
}

export function asText(at: Builder, input: Input): Expr {
  if (input.type === 'variable') return at.call(bee.read, input.expr, at.place());
  const [text] = input.expr.kind === 'Call' && input.expr.callee === bee.temporary ? input.expr.args : [];
  if (text) return text;
  return input.type === 'value' ? at.call(bee.textOf, input.expr) : asValue(at, input);
}

/** A name that is all known now. */
export function variableOf(at: Builder, name: Name): Variable {
  const { className, element } = name;
  const expr =
    className === 'value' && name.name !== '' && element === undefined
      ? at.literal(name.name)
      : at.call(bee.ref, className, name.name, element);
  // Only these can be refused or pass a limit.
  const mayFail =
    element?.startsWith('#') ||
    (className === 'sys' && name.name !== 'form') ||
    className === 'file' ||
    className === 'debug';
  return { type: 'variable', name, expr: mayFail ? at.call(bee.at, at.place(), expr) : expr };
}
