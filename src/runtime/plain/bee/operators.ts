// What BEE's expressions did, as PHP 4 did it, where JavaScript's own operators would differ.
import { numberText, toNumber as numberIn } from '../../bee/values/numbers.js';
import * as exact from '../../bee/values/operators.js';
import { fromBytes, toBytes, toData } from './bridge.js';

type Operand = string | number | boolean;

/** The number with which a text starts, or 0. */
export function toNumber(value: Operand): number {
  return typeof value === 'string' ? numberIn(toBytes(value)) : Number(value);
}

/** A number with at most 14 digits, so that 0.1 + 0.2 is `0.3`. True is `1`, and false is blank. */
export function toText(value: Operand): string {
  return typeof value === 'number' ? numberText(value) : exact.asString(value);
}

/** How a value with no quotes round it was read: as a number if it is one, and otherwise as text. */
export function numberOrText(text: string): string | number {
  const value = exact.operand(toData(text));
  return typeof value === 'string' ? fromBytes(value) : Number(value);
}

/** Whether a value is neither blank nor 0. */
export function isTrue(value: Operand): boolean {
  return exact.isTrue(value);
}

/** -1, 0 or 1. Two texts that are numbers compare as numbers, and so does a text with a number. */
export function compare(left: Operand, right: Operand): number {
  return exact.compare(encoded(left), encoded(right));
}

/** Whether `compare` gives 0, so that `'7'` equals `'07'` and `'7.0'`. */
export function equals(left: Operand, right: Operand): boolean {
  return compare(left, right) === 0;
}

function encoded(value: Operand): Operand {
  return typeof value === 'string' ? toBytes(value) : value;
}
