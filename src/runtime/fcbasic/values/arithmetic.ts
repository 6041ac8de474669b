// These run in every inner loop. Each is small enough for the engine to inline, and builds its error elsewhere.
import { failure } from '../program/errors.js';

/**
 * A whole number that must fit in 32 bits.
 * @builtin throws
 */
export function long(value: number, place: string): number {
  if ((value | 0) !== value) throw failure(6, place);
  return value | 0;
}

/**
 * The same Long. From this the engine knows that it is one, and does not ask again in each pass of a loop.
 * @builtin pure
 */
export function whole(value: number): number {
  return value | 0;
}

/** @builtin throws */
export function double(value: number, place: string): number {
  // One comparison, which NaN fails too. `Number.isFinite` takes two.
  if (Math.abs(value) < Infinity) return value;
  throw failure(6, place);
}

/** @builtin throws */
export function divide(dividend: number, divisor: number, place: string): number {
  if (divisor === 0) throw failure(11, place);
  return double(dividend / divisor, place);
}

/**
 * An operand of `\` or `Mod`, without its fraction.
 * @builtin throws
 */
export function truncate(value: number, place: string): number {
  return long(Math.trunc(value), place);
}

/** @builtin throws */
export function quotient(dividend: number, divisor: number, place: string): number {
  if (divisor === 0) throw failure(11, place);
  return divisor === -1 ? long(-dividend, place) : (dividend / divisor) | 0;
}

/** @builtin throws */
export function remainder(dividend: number, divisor: number, place: string): number {
  if (divisor === 0) throw failure(11, place);
  return (dividend % divisor) | 0;
}

/** @builtin throws */
export function power(base: number, exponent: number, place: string): number {
  if (base < 0 ? !Number.isInteger(exponent) : base === 0 && exponent < 0) throw failure(5, place);
  return double(base ** exponent, place);
}

/**
 * `And`, where skipping the right side would show.
 * @builtin pure
 */
export function both(left: boolean, right: boolean): boolean {
  return left && right;
}

/**
 * `Or`, where skipping the right side would show.
 * @builtin pure
 */
export function either(left: boolean, right: boolean): boolean {
  return left || right;
}

/**
 * The value of a long expression, whose earlier parts have just been worked out.
 * @builtin pure
 */
export function inTurn<Value>(_parts: readonly unknown[], value: Value): Value {
  return value;
}
