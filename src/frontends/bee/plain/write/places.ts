// Reading and changing what a name of BEE stands for.
import { Builder, literalText } from '../../../../ir/builder.js';
import type { Expr, GetVariable, Place, Store } from '../../../../ir/nodes.js';
import { BLANK, HASH, INTEGER, isOnly } from '../model/kinds.js';
import { partsOf } from '../model/conversions.js';
import type { Slot } from '../model/slots.js';
import type { Meaning } from '../model/variables.js';
import { Obstacle } from '../obstacles.js';
import { asArgument, asNumber, asText, startOf } from './coercions.js';
import { fieldNameOf } from './names.js';
import { asElement, converted, heldIn, valueIn } from './slots.js';
import { type Value, type Writer, elementOf, helper } from './writer.js';

type Own = Extract<Meaning, { is: 'variable' | 'field' | 'matrix' }>;
type Holder = Extract<Expr, { kind: 'Local' }> | Store['target'];

/** The slot behind a name, and the code that holds it. Of a matrix, that is one row. */
export function holderOf(meaning: Own, place: Place, writer: Writer): { slot: Slot; holder: Holder } {
  const at = new Builder(place.span);
  if (meaning.is === 'matrix') {
    const matrix = at.local(writer.localOf(meaning.slot));
    if (place.kind === 'Variable' && place.name === '') return { slot: meaning.slot, holder: matrix };
    const row = place.kind === 'Variable' ? place.name : asArgument(writer.value((place as { name: Expr }).name));
    return { slot: meaning.slot, holder: elementOf(at, matrix, row) };
  }
  const { slots, isArray } = meaning.variable;
  const key = !isArray && place.kind === 'Variable' && place.key ? literalText(place.key) : '';
  const slot = slots.get(key ?? '') as Slot;
  return { slot, holder: holderOfSlot(meaning, slot, at, writer) };
}

export function holderOfSlot(meaning: Own, slot: Slot, at: Builder, writer: Writer): Holder {
  if (meaning.is !== 'field') return at.local(writer.localOf(slot));
  return at.member(
    meaning.object ? at.local(writer.localOf(meaning.object)) : { kind: 'This', span: at.span },
    fieldNameOf(slot),
  );
}

export function readOwn(meaning: Own, node: GetVariable, writer: Writer): Value {
  const { slot, holder } = holderOf(meaning, node.variable, writer);
  if (slot.shape !== 'text') return readArray({ ...valueIn(slot, holder), holding: 'dict' }, node, writer);
  if (node.as !== 'defined') return valueIn(slot, holder);
  writer.model.mark(slot, 'isTested');
  return { expr: new Builder(node.span).binary(holder, '!==', undefined), holding: 'flag', kind: INTEGER };
}

/** What a read makes of the array that its variable holds. */
export function readArray(array: Value, { variable, as, span }: GetVariable, writer: Writer): Value {
  const at = new Builder(span);
  const key = keyOf(variable, array, writer);
  if (as === 'defined') {
    const expr = key ? at.binary(key.expr, 'in', array.expr) : helper(at, 'isSet', [array.expr], ['state']);
    return { expr, holding: 'flag', kind: INTEGER };
  }
  if (!key && as === 'whole') return array;
  return {
    expr: elementOf(at, array.expr, key?.expr ?? ''),
    holding: 'text',
    kind: writer.model.elementKind(array.kind, key ? literalText(key.expr) : '') | BLANK,
  };
}

/** Nothing, if the name has no key. */
export function keyOf(place: Place, array: Value, writer: Writer): Value | undefined {
  if (place.kind === 'Evaluate' || !place.key) return undefined;
  const at = new Builder(place.span);
  const [first, ...rest] = partsOf(place.key);
  const start = first && literalText(first);
  if (start?.startsWith('#')) {
    if (!array.slot) throw new Obstacle('system', place);
    const position = writer.value(at.concat([start.slice(1), ...rest]));
    writer.model.learn(array.slot, BLANK, INTEGER);
    return {
      expr: helper(at, 'keyAtPadded', [array.expr, asNumber(position)], ['acts']),
      holding: 'text',
      kind: array.slot.keys,
    };
  }
  const key = writer.value(place.key);
  if (key.kind & HASH && !start) throw new Obstacle('punctuation', place.key);
  return key.holding === 'number' && isOnly(key.kind, INTEGER) ? key : asText(key);
}

/** An assignment, which gives what it stored. */
export function storeOwn(
  meaning: Own,
  place: Place,
  node: Expr,
  writer: Writer,
  mayMove: (source: Slot) => boolean,
): Value {
  const at = new Builder(place.span);
  const { slot, holder } = holderOf(meaning, place, writer);
  if (slot.shape === 'text') return { ...valueIn(slot, holder), expr: at.put(holder, heldIn(slot, node, writer)) };
  const value = writer.value(node);
  const array: Value = { ...valueIn(slot, holder), holding: 'dict' };
  const key = keyOf(place, array, writer);
  if (key || (value.holding !== 'dict' && value.holding !== 'matrix')) {
    const text = asText(value);
    writer.model.learn(slot, asElement(text.kind), asElement(key?.kind ?? BLANK));
    return { ...text, expr: at.put(elementOf(at, holder, key?.expr ?? ''), text.expr) };
  }
  if (meaning.is !== 'matrix')
    return { ...array, expr: at.put(holder, converted(slot, value, writer, value.slot && mayMove(value.slot))) };
  // A matrix copies each row that it is given.
  writer.model.learn(slot, value.kind, value.keys);
  return { ...array, expr: at.put(holder, value.expr) };
}

export function clearOwn(meaning: Own, place: Place, writer: Writer): Expr[] {
  const at = new Builder(place.span);
  const reset = (slot: Slot, holder: Holder): Expr => {
    if (slot.shape === 'text') writer.model.learn(slot, BLANK);
    return at.put(holder, startOf(at, slot));
  };
  if (meaning.is !== 'matrix' && place.kind === 'Variable' && !place.key)
    return [...meaning.variable.slots.values()].map((slot) => reset(slot, holderOfSlot(meaning, slot, at, writer)));
  const { slot, holder } = holderOf(meaning, place, writer);
  if (slot.shape === 'text' || (holder.kind === 'Local' && meaning.is === 'matrix')) return [reset(slot, holder)];
  const key = keyOf(place, valueIn(slot, holder), writer);
  const target = key ? elementOf(at, holder, key.expr) : (holder as ReturnType<typeof elementOf>);
  return [{ kind: 'Delete', target, span: at.span }];
}
