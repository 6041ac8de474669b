import type { Builder } from '../../../ir/builder.js';
import type { Builtin } from '../../../ir/builtin.js';
import type { Expr } from '../../../ir/nodes.js';
import type { Name } from '../../../runtime/bee/values/names.js';
import { bee } from '../../bee.generated.js';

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

/** Arguments and fields have readers of their own, which need no look at the class. */
type Readers = Readonly<Record<'any' | 'argument' | 'field', Builtin>>;

const READERS: Readers = { any: bee.read, argument: bee.readArgument, field: bee.readField };
const EXPANDERS: Readers = { any: bee.get, argument: bee.getArgument, field: bee.getField };

export function asValue(at: Builder, input: Input): Expr {
  if (input.type === 'variable') return at.call(bee.valueOf, input.expr);
  return input.type === 'number' || input.type === 'boolean' ? at.call(bee.toText, input.expr) : input.expr;
}

export function asText(at: Builder, input: Input): Expr {
  if (input.type === 'variable') return readOf(at, input, READERS);
  const [text] = input.expr.kind === 'Call' && input.expr.callee === bee.temporary ? input.expr.args : [];
  if (text) return text;
  return input.type === 'value' ? at.call(bee.textOf, input.expr) : asValue(at, input);
}

/** `{name}`: a variable's text, expanded again. */
export function expanded(at: Builder, variable: Variable): Expr {
  return readOf(at, variable, EXPANDERS);
}

/** Several values can add up to more than a text may hold. */
export function joinedText(at: Builder, parts: readonly (string | Expr)[]): Expr {
  const computed = parts.filter((part) => typeof part !== 'string' && part.kind !== 'Literal');
  return computed.length > 1 ? at.call(bee.bounded, at.concat(parts)) : at.concat(parts);
}

/** For a text that goes straight to what checks its size anyway. */
export function unbounded(expr: Expr): Expr {
  return (expr.kind === 'Call' && expr.callee === bee.bounded && expr.args[0]) || expr;
}

/** Whether a fault just after this expression would have its place. */
export function setsPlace(expr: Expr): boolean {
  return expr.kind === 'Call' && Object.values(READERS).includes(expr.callee);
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

function readOf(at: Builder, variable: Variable, { any, argument, field }: Readers): Expr {
  const { className, name, element } = variable.name ?? {};
  if (name && name !== 'function') {
    if (className === 'arg' && element === undefined) return at.call(argument, name, at.place());
    if (className === 'value' && element !== undefined && !element.startsWith('#'))
      return at.call(field, name, element, at.place());
  }
  return at.call(any, variable.expr, at.place());
}
