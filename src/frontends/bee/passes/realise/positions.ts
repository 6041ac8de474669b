import { Builder } from '../../../../ir/builder.js';
import type { Expr } from '../../../../ir/nodes.js';
import { someNode } from '../../../../ir/walk.js';
import { bee } from '../../../bee.generated.js';

/** A value that reads a variable of the page tells the page its position on the way. */
export function hasPosition(value: Expr): boolean {
  return someNode([value], ({ kind }) => kind === 'Position');
}

/** The operand of a built-in that can fail, so that the fault names this line. */
export function withPosition(at: Builder, value: Expr): Expr {
  return at.call(bee.at, at.place(), value);
}

/** Several values can add up to more than a text may hold. */
export function bounded(text: Expr): Expr {
  if (text.kind !== 'Concat' || text.parts.filter(({ kind }) => kind !== 'Literal').length < 2) return text;
  const at = new Builder(text.span);
  return at.call(bee.bounded, hasPosition(text) ? text : withPosition(at, text));
}
