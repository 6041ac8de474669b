// Putting a value into a local, a parameter or a field, and reading it back.
import { Builder } from '../../../../ir/builder.js';
import type { Expr } from '../../../../ir/nodes.js';
import { BLANK, type Kind, UNMARKED, VISITORS } from '../model/kinds.js';
import type { Slot } from '../model/slots.js';
import { Obstacle } from '../obstacles.js';
import { asArgument, asNumber, asText } from './coercions.js';
import { trustedParts, trustedText } from './trusted.js';
import { type Value, type Writer, helper } from './writer.js';

export function valueIn(slot: Slot, holder: Expr): Value {
  const { holding, kind, keys, isOptional } = slot;
  const expr = isOptional ? new Builder(holder.span).binary(holder, '??', '') : holder;
  return { expr, holding, kind, keys, slot, isShared: true };
}

/** A value of the template, as the slot holds it. An array is copied, unless it `mayBeShared`. */
export function heldIn(slot: Slot, node: Expr, writer: Writer, mayBeShared = false): Expr {
  return converted(slot, slot.isTrusted ? trustedText(node, 'sql', writer) : writer.value(node), writer, mayBeShared);
}

export function converted(slot: Slot, value: Value, writer: Writer, mayBeShared = false): Expr {
  const { model } = writer;
  const at = new Builder(value.expr.span);
  if (slot.shape === 'text') {
    if (slot.isTested && slot.isTrusted) throw new Obstacle('mixedText', value.expr);
    model.learn(slot, asText(value).kind & ~UNMARKED);
    if (slot.isTrusted) return trustedParts(at, [value], 'sql', writer).expr;
    return slot.holding === 'number' ? asNumber(value) : asText(value).expr;
  }
  if (value.holding === slot.holding) {
    model.learn(slot, value.kind, value.keys);
    return value.isShared && !mayBeShared ? helper(at, 'copy', [value.expr], ['state']) : value.expr;
  }
  model.learn(slot, asElement(value.kind), BLANK);
  return helper(at, 'dict', [at.fields([['', asArgument(value)]])], ['state']);
}

/** The kind of a text that plain code puts into an array. */
export function asElement(kind: Kind): Kind {
  return kind & VISITORS ? kind | UNMARKED : kind;
}
