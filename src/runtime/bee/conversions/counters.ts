import { numberText, toNumber } from '../values/numbers.js';

/**
 * Adds 1.
 *
 * @builtin pure
 * @role escapes
 * @conversion alters
 * @name ++
 * @basis documented
 * @example ${n=6} ${n|++} ${n} => 6 7 7
 */
export function increment(input: string): string {
  return increase(input);
}

/**
 * Subtracts 1.
 *
 * @builtin pure
 * @role escapes
 * @conversion alters
 * @name --
 * @basis inferred from a lone `-` in the manual's list
 * @example ${n=6} ${n|--} ${n} => 6 5 5
 */
export function decrement(input: string): string {
  return decrease(input);
}

/**
 * Adds `amount`, or 1. What is not a number counts as 0.
 *
 * @builtin pure
 * @role escapes
 * @conversion alters
 * @name +=
 * @alias inc
 * @alias increase
 * @basis documented; the default is inferred
 * @example ${n=10} ${n|+=:0.25} ${n} => 10 10.25 10.25
 */
export function increase(input: string, amount: string = '1'): string {
  return numberText(toNumber(input) + toNumber(amount));
}

/**
 * Subtracts `amount`, or 1.
 *
 * @builtin pure
 * @role escapes
 * @conversion alters
 * @name -=
 * @alias dec
 * @alias decrease
 * @basis documented; the default is inferred, and the aliases are our extension
 * @example ${n=10} ${n|-=:14} ${n|dec} => 10 -4 -5
 */
export function decrease(input: string, amount: string = '1'): string {
  return numberText(toNumber(input) - toNumber(amount));
}

/**
 * Multiplies by `factor`.
 *
 * @builtin pure
 * @role escapes
 * @conversion alters
 * @name *=
 * @basis our extension
 * @example ${n=1.1} ${n|*=:3} => 1.1 3.3
 */
export function multiplyBy(input: string, factor: string = '1'): string {
  return numberText(toNumber(input) * toNumber(factor));
}

/**
 * Divides by `divisor`. Division by zero gives a blank.
 *
 * @builtin pure
 * @role escapes
 * @conversion alters
 * @name /=
 * @basis our extension
 * @example ${n=1} ${n|/=:3} => 1 0.33333333333333
 */
export function divideBy(input: string, divisor: string = '1'): string {
  return toNumber(divisor) === 0 ? '' : numberText(toNumber(input) / toNumber(divisor));
}
