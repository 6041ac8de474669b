import * as exact from '../../fcbasic/index.js';
import type { Currency } from './currency.js';
import { NO_PLACE } from './limits.js';
import { toText } from './values.js';

/** `/`, which throws error 11 for a divisor of 0. */
export function divide(dividend: number, divisor: number): number {
  return exact.divide(dividend, divisor, NO_PLACE);
}

/** Divides whole numbers and drops the fraction. A divisor of 0 is error 11. */
export function quotient(dividend: number, divisor: number): number {
  return exact.quotient(dividend, divisor, NO_PLACE);
}

/** `%` for whole numbers, which throws error 11 for a divisor of 0. */
export function remainder(dividend: number, divisor: number): number {
  return exact.remainder(dividend, divisor, NO_PLACE);
}

/** `**`, which throws error 5 or 6 where that would give no finite number. */
export function power(base: number, exponent: number): number {
  return exact.power(base, exponent, NO_PLACE);
}

/** Rounds to the nearest, with halves going to the even digit: `round(2.5)` is 2. */
export function round(number: number, places?: number): number {
  return exact.round(number, places, NO_PLACE);
}

/** The square root. A negative number is error 5. */
export function sqr(number: number): number {
  return exact.sqr(number, NO_PLACE);
}

/** The natural logarithm. A number that is not above 0 is error 5. */
export function log(number: number): number {
  return exact.logarithm(number, NO_PLACE);
}

/** The longest number at the start of a text, or else 0: `val(' 12.5 kg')` is 12.5. */
export function val(text: string): number {
  return exact.val(text, NO_PLACE);
}

/** Whether `long`, `double` and `currency` can read a text. */
export function isNumeric(text: string): boolean {
  return exact.isNumeric(text);
}

/** The text of a number, with a space ahead of it unless it is negative. */
export function str(number: string | number | Currency): string {
  return exact.str(toText(number));
}

/** The hexadecimal digits of a whole number's 32 bits, in upper case. */
export function hex(number: number): string {
  return exact.hex(number);
}

/** The octal digits of a whole number's 32 bits. */
export function oct(number: number): string {
  return exact.oct(number);
}

/** `&&`, except that the right side is always evaluated, as in BASIC. That shows if it fails or changes something. */
export function both(left: boolean, right: boolean): boolean {
  return left && right;
}

/** `||`, except that the right side is always evaluated, as in BASIC. That shows if it fails or changes something. */
export function either(left: boolean, right: boolean): boolean {
  return left || right;
}

/** The last part of a very long formula, whose earlier parts have just been stored in variables. */
export function inTurn<Result>(_parts: readonly unknown[], last: Result): Result {
  return last;
}
