import { Builder, literalText } from '../../../../ir/builder.js';
import type { Expr } from '../../../../ir/nodes.js';
import { GLOBAL, type Type, named, unionOf } from '../../../../ir/types.js';
import { toNumber } from '../../../../runtime/bee/values/numbers.js';
import { BLANK, INTEGER, isOnly } from '../model/kinds.js';
import type { Slot } from '../model/slots.js';
import { ENTRY, type Value, helper } from './writer.js';

/** What can stand in a template literal, or be given to a conversion. */
export function asPart(value: Value): Expr {
  return value.holding === 'number' && isOnly(value.kind, INTEGER) ? value.expr : asText(value).expr;
}

export function asArgument(value: Value): Expr {
  const written = literalText(value.expr);
  if (written && value.kind === INTEGER) return new Builder(value.expr.span).literal(Number(written));
  return value.holding === 'number' ? value.expr : asText(value).expr;
}

export function asText(value: Value): Value {
  const { expr, holding, kind } = value;
  const at = new Builder(expr.span);
  const text = (own: Expr, more = 0): Value => ({ expr: own, holding: 'text', kind: kind | more });
  if (holding === 'text') return value;
  if (holding === 'flag') return text(at.choice(expr, '1', '0'));
  if (holding === 'dict') return text(at.element(expr, ''), BLANK);
  if (holding === 'number' && expr.kind === 'Literal') return text(at.literal(String(expr.value)));
  if (holding === 'number' && !isOnly(kind, INTEGER)) return text(helper(at, 'toText', [expr]));
  return { ...text(at.apply(at.reference('String', GLOBAL), [expr], [])), slot: value.slot };
}

export function asNumber(value: Value): Expr {
  const { expr, holding } = value;
  const at = new Builder(expr.span);
  if (holding === 'number') return expr;
  if (holding === 'flag') return at.choice(expr, 1, 0);
  const written = literalText(expr);
  const number = written === undefined ? NaN : toNumber(written);
  return Number.isFinite(number) ? at.literal(number + 0) : helper(at, 'toNumber', [asText(value).expr]);
}

/** A text counts as an array of one, under the key 0. */
export function asArray(value: Value): Value {
  if (value.holding === 'dict') return value;
  const expr = helper(new Builder(value.expr.span), 'listOf', [asArgument(value)], ['state']);
  return { expr, holding: 'dict', kind: value.kind, keys: INTEGER };
}

/** What a variable holds before anything is put into it. */
export function startOf(at: Builder, slot: Slot): Expr {
  if (slot.isOptional || slot.shape === 'object') return at.literal(undefined);
  switch (slot.holding) {
    case 'dict':
      return helper(at, 'dict', [], ['state']);
    case 'matrix':
      return helper(at, 'newMatrix', [], ['state']);
    case 'trusted':
      return { kind: 'Template', tag: at.reference('sql', ENTRY), texts: [''], values: [], span: at.span };
    default:
      return at.literal(slot.holding === 'number' ? 0 : '');
  }
}

export function typeOf(slot: Slot, className: (name: string) => string): Type {
  const { holding, objectClass } = slot;
  if (objectClass) return named(className(objectClass.name), objectClass.path);
  if (holding === 'text' || holding === 'number') {
    const type = holding === 'text' ? 'string' : 'number';
    return slot.isOptional ? unionOf(type, 'undefined') : type;
  }
  return named(holding === 'dict' ? 'Dict' : holding === 'matrix' ? 'Matrix' : 'Trusted', ENTRY);
}
