// A column or a member of a form has its type only at run time.
import { double } from './arithmetic.js';
import { doubleText, parseNumber } from './conversions.js';
import { currency, currencyText, currencyToDouble, multiplyCurrency, parseCurrency, toCurrency } from './currency.js';
import { dateText, parseDate, toDate } from '../dates/dates.js';

/** A BigInt is a Currency. Nothing, as for SQL's NULL, reads as `""` or 0. */
export type Dynamic = string | number | bigint | { readonly date: number } | undefined;

/** @builtin pure */
export function dynamicDate(date: number): Dynamic {
  return { date };
}

/** @builtin pure */
export function valueText(value: Dynamic): string {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? `${value}` : doubleText(value);
  if (typeof value === 'bigint') return currencyText(value);
  return typeof value === 'object' ? dateText(value.date) : (value ?? '');
}

/** @builtin throws */
export function valueToDouble(value: Dynamic, place: string): number {
  if (typeof value === 'string') return parseNumber(value, place);
  if (typeof value === 'bigint') return currencyToDouble(value);
  return typeof value === 'object' ? value.date : double(value ?? 0, place);
}

/** @builtin throws */
export function valueToCurrency(value: Dynamic, place: string): bigint {
  if (typeof value === 'bigint') return value;
  return typeof value === 'string' ? parseCurrency(value, place) : toCurrency(valueToDouble(value, place), place);
}

/** @builtin throws */
export function valueToDate(value: Dynamic, place: string): number {
  return typeof value === 'string' ? parseDate(value, place) : toDate(valueToDouble(value, place), place);
}

/**
 * `+`, `-` or `*`, with the result that those types would give at compile time.
 * @builtin throws
 */
export function calculate(left: Dynamic, operator: string, right: Dynamic, place: string): Dynamic {
  const sides = [left, right];
  const has = (type: string): boolean => sides.some((side) => typeof side === type);
  if (operator === '+' && has('string') && sides.every(isTextual)) return valueText(left) + valueText(right);
  if (has('bigint') && !has('object') && (operator !== '*' || sides.every(isExact))) {
    const [a, b] = [valueToCurrency(left, place), valueToCurrency(right, place)];
    return operator === '*' ? multiplyCurrency(a, b, place) : currency(operator === '+' ? a + b : a - b, place);
  }
  const [a, b] = [valueToDouble(left, place), valueToDouble(right, place)];
  if (operator === '*') return double(a * b, place);
  const isDate = has('object') && (operator === '+' || typeof left !== typeof right);
  const result = operator === '+' ? a + b : a - b;
  return isDate ? { date: toDate(result, place) } : double(result, place);
}

/**
 * Below, at or above 0, as the left side is less, the same or greater.
 * @builtin throws
 */
export function compare(left: Dynamic, right: Dynamic, place: string): number {
  const sides = [left, right];
  const convert = sides.every(isTextual)
    ? valueText
    : sides.some((side) => typeof side === 'object')
      ? valueToDate
      : sides.every((side) => typeof side === 'bigint')
        ? valueToCurrency
        : valueToDouble;
  const [a, b] = [convert(left, place), convert(right, place)];
  return a < b ? -1 : a > b ? 1 : 0;
}

function isTextual(value: Dynamic): boolean {
  return typeof value === 'string' || value === undefined;
}

function isExact(value: Dynamic): boolean {
  return typeof value === 'bigint' || Number.isInteger(value ?? 0);
}
