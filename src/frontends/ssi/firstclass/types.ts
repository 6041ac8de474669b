import type { Builder } from '../../../ir/builder.js';
import type { Expr } from '../../../ir/nodes.js';
import { firstclass } from '../../firstclass.generated.js';

/** An expression, and what the compiler knows of its value. `loose` text counts as a number if it looks like one. */
export interface Typed {
  readonly type: 'number' | 'boolean' | 'quoted' | 'loose';
  readonly expr: Expr;
}

export function asText(at: Builder, { type, expr }: Typed): Expr {
  if (type === 'number') return at.call(firstclass.toText, expr);
  return type === 'boolean' ? at.choice(expr, '1', '0') : expr;
}

export function asNumber(at: Builder, { type, expr }: Typed): Expr {
  if (type === 'boolean') return at.choice(expr, 1, 0);
  return type === 'number' ? expr : at.call(firstclass.toInteger, expr);
}

export function asBoolean(at: Builder, { type, expr }: Typed): Expr {
  if (type === 'loose') return at.call(firstclass.isTrue, expr);
  return type === 'boolean' ? expr : at.binary(expr, '!==', type === 'number' ? 0 : '');
}
