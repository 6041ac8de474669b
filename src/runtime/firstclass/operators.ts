import { Fault, type Problem } from '../core/problem.js';
import { badExpression } from '../ssi/problems.js';

// Every value is text. One that looks like an integer counts as a number, unless the script quoted it, which the
// compiler knows. Numbers have 32 bits, and wrap.

const NUMERIC = /^-?\d+$/;

/**
 * The integer with which a text starts, or 0.
 * @builtin pure
 */
export function toInteger(text: string): number {
  const digits = /^[\t-\r ]*([+-]?\d+)/.exec(text)?.[1] ?? '0';
  if (digits.length < 16) return Number(digits) | 0;
  // Only the last 32 digits have a part in the low 32 bits.
  const size = BigInt(digits.replace(/^[+-]/, '').slice(-32));
  return Number(BigInt.asIntN(32, digits.startsWith('-') ? -size : size));
}

/** @builtin pure */
export function toText(number: number): string {
  return String(number | 0);
}

/**
 * Whether the text counts as true: a number other than 0, or any other text that is not empty.
 * @builtin pure
 */
export function isTrue(text: string): boolean {
  return NUMERIC.test(text) ? toInteger(text) !== 0 : text !== '';
}

/**
 * `+`: the sum of two numbers, and otherwise the texts joined.
 * @builtin pure
 */
export function plus(left: string, right: string): string {
  return NUMERIC.test(left) && NUMERIC.test(right) ? toText(toInteger(left) + toInteger(right)) : left + right;
}

/**
 * The difference, wrapped to 32 bits.
 * @builtin pure
 */
export function subtract(left: number, right: number): number {
  return (left - right) | 0;
}

/**
 * The product, wrapped to 32 bits.
 * @builtin pure
 */
export function multiply(left: number, right: number): number {
  return Math.imul(left, right);
}

/**
 * The whole part of the quotient. The divisor is a constant other than 0, or has passed through `divisor`.
 * @builtin pure
 */
export function divide(left: number, right: number): number {
  return (left / right) | 0;
}

/**
 * What `divide` leaves over.
 * @builtin pure
 */
export function remainder(left: number, right: number): number {
  return (left % right) | 0;
}

/**
 * The last of the stages in which a long chain of operators is computed.
 * @builtin pure
 */
export function lastOf<Value>(...stages: readonly Value[]): Value {
  return stages.at(-1) as Value;
}

export function divisionByZero(): Problem {
  return badExpression('The expression divides by zero.');
}

/**
 * The number, unless it is 0, which is a fault of the command.
 * @builtin throws
 */
export function divisor(number: number): number {
  if (number === 0) throw new Fault(divisionByZero());
  return number;
}

/**
 * -1, 0 or 1: as numbers if both are, and otherwise by bytes.
 * @builtin pure
 */
export function compare(left: string, right: string): number {
  if (NUMERIC.test(left) && NUMERIC.test(right)) return Math.sign(toInteger(left) - toInteger(right));
  return left < right ? -1 : Number(left > right);
}
