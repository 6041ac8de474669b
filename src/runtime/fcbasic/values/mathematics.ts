import { double, long } from './arithmetic.js';
import { CURRENCY_PLACES, CURRENCY_UNIT, currency } from './currency.js';
import { divideRounding, roundToEven, scaled } from './decimal.js';
import { failure } from '../program/errors.js';

/**
 * A number without its sign. The result has the argument's type, as do those of `Int`, `Fix` and `Round`.
 * @builtin pure
 * @signature Abs(number As Double) As Double
 * @signature Abs(number As Date) As Date
 * @basis inferred
 * @example Abs(-1.5) & " " & Abs(-7) & " " & Abs(CCur(-0.25)) => 1.5 7 0.25
 */
export function abs(number: number): number {
  return Math.abs(number);
}

/**
 * @builtin throws
 * @signature Abs(number As Long) As Long
 */
export function absLong(number: number, place: string): number {
  return long(Math.abs(number), place);
}

/**
 * @builtin throws
 * @signature Abs(number As Currency) As Currency
 */
export function absCurrency(amount: bigint, place: string): bigint {
  return currency(amount < 0n ? -amount : amount, place);
}

/**
 * Rounds down.
 * @builtin pure
 * @signature Int(number As Double) As Double
 * @signature Int(number As Long) As Long
 * @signature Int(number As Date) As Date
 * @basis the name is documented
 * @example Int(-2.5) & " " & Int(CCur(-2.5)) & " " & Int(#1/2/2003 4:00#) => -3 -3 1/2/2003
 */
export function int(number: number): number {
  return Math.floor(number);
}

/**
 * @builtin throws
 * @signature Int(number As Currency) As Currency
 */
export function intCurrency(amount: bigint, place: string): bigint {
  return currency(fixCurrency(amount < 0n ? amount - CURRENCY_UNIT + 1n : amount), place);
}

/**
 * Rounds toward zero.
 * @builtin pure
 * @signature Fix(number As Double) As Double
 * @signature Fix(number As Long) As Long
 * @signature Fix(number As Date) As Date
 * @basis inferred
 * @example Fix(-2.5) & " " & Fix(CCur(-2.5)) => -2 -2
 */
export function fix(number: number): number {
  return Math.trunc(number);
}

/**
 * @builtin pure
 * @signature Fix(number As Currency) As Currency
 */
export function fixCurrency(amount: bigint): bigint {
  return amount - (amount % CURRENCY_UNIT);
}

/**
 * Rounds to the nearest, with halves going to the even digit.
 * @builtin throws
 * @signature Round(number As Double, [places As Long]) As Double
 * @signature Round(number As Long, [places As Long]) As Long
 * @signature Round(number As Date, [places As Long]) As Date
 * @basis inferred
 * @example Round(2.5) & " " & Round(1.235, 2) & " " & Round(CCur(1.245), 2) => 2 1.24 1.24
 */
export function round(number: number, places: number | undefined, place: string): number {
  if (!places) return roundToEven(number);
  if (places < 0) throw failure(5, place);
  return places > 340 ? number : Number(`${scaled(`${number}`, places)}e-${places}`);
}

/**
 * @builtin throws
 * @signature Round(number As Currency, [places As Long]) As Currency
 */
export function roundCurrency(amount: bigint, places: number | undefined, place: string): bigint {
  if (places && places < 0) throw failure(5, place);
  const unit = 10n ** BigInt(Math.max(0, CURRENCY_PLACES - (places ?? 0)));
  return currency(divideRounding(amount, unit) * unit, place);
}

/**
 * -1, 0 or 1.
 * @builtin pure
 * @signature Sgn(number As Double) As Long
 * @basis inferred
 * @example Sgn(-0.2) & Sgn(0) & Sgn(9) => -101
 */
export function sgn(number: number): number {
  return Math.sign(number) | 0;
}

/**
 * The square root. A negative number is error 5.
 * @builtin throws
 * @signature Sqr(number As Double) As Double
 * @basis inferred
 * @example Sqr(6.25) => 2.5
 */
export function sqr(number: number, place: string): number {
  if (number < 0) throw failure(5, place);
  return Math.sqrt(number);
}

/**
 * A power of e.
 * @builtin throws
 * @signature Exp(number As Double) As Double
 * @basis inferred
 * @example Exp(1) => 2.71828182845905
 */
export function exp(number: number, place: string): number {
  return double(Math.exp(number), place);
}

/**
 * The natural logarithm. A number that is not above 0 is error 5.
 * @builtin throws
 * @signature Log(number As Double) As Double
 * @basis inferred
 * @example Log(8) / Log(2) => 3
 */
export function logarithm(number: number, place: string): number {
  if (number <= 0) throw failure(5, place);
  return Math.log(number);
}

/**
 * The sine.
 * @builtin pure
 * @signature Sin(radians As Double) As Double
 * @basis inferred
 * @example Sin(1) => 0.841470984807897
 */
export function sin(radians: number): number {
  return Math.sin(radians);
}

/**
 * The cosine.
 * @builtin pure
 * @signature Cos(radians As Double) As Double
 * @basis inferred
 * @example Cos(1) => 0.54030230586814
 */
export function cos(radians: number): number {
  return Math.cos(radians);
}

/**
 * The tangent.
 * @builtin pure
 * @signature Tan(radians As Double) As Double
 * @basis inferred
 * @example Tan(1) => 1.5574077246549
 */
export function tan(radians: number): number {
  return Math.tan(radians);
}

/**
 * The arctangent, in radians.
 * @builtin pure
 * @signature Atn(number As Double) As Double
 * @basis inferred
 * @example Atn(1) * 4 => 3.14159265358979
 */
export function atn(number: number): number {
  return Math.atan(number);
}
