import { type Codec, codecFor } from '../../../text/codec.js';
import * as exact from '../../fcbasic/index.js';
import { Currency } from './currency.js';
import type { BasicDate } from './dates.js';
import { NO_PLACE } from './limits.js';

/** What a database's column holds. NULL is `undefined`, which converts to `''` or 0. */
export type Value = string | number | Currency | { readonly date: BasicDate } | undefined;

/** For text that is only read as a number or a date, or joined, so that any character set would do. */
const ANY = codecFor();

export function toDynamic(value: Value, codec: Codec = ANY): exact.Dynamic {
  return typeof value === 'string' ? codec.encode(value) : value instanceof Currency ? value.units : value;
}

export function fromDynamic(value: exact.Dynamic, codec: Codec): Value {
  return typeof value === 'string' ? codec.decode(value) : typeof value === 'bigint' ? new Currency(value) : value;
}

/** A whole number of 32 bits, or else error 6. Halves round to the even number. Text that is no number is error 13. */
export function long(value: Value): number {
  return exact.toLong(typeof value === 'number' ? value : double(value), NO_PLACE);
}

/** A finite number, or else error 6. Text that is no number is error 13. */
export function double(value: Value): number {
  return exact.valueToDouble(toDynamic(value), NO_PLACE);
}

/** An exact amount, as in `currency('0.15')`, rounded to four places. Text that is no number is error 13. */
export function currency(value: Value): Currency {
  return new Currency(exact.valueToCurrency(toDynamic(value), NO_PLACE));
}

/** A date, from text such as `'1/31/2000'` or `'2000-01-31 13:05'`, or from a number of days. Other text is error 13. */
export function toDate(value: Value): BasicDate {
  return exact.valueToDate(toDynamic(value), NO_PLACE);
}

/** As `Print` shows it. A number gets 15 digits at most, so `0.1 + 0.2` gives `0.3`. For a date, use `dateText`. */
export function toText(value: string | number | Currency): string {
  return typeof value === 'number' ? exact.doubleText(value) : value.toString();
}

/** The text of a column's value. */
export function valueText(value: Value): string {
  return typeof value === 'string' ? value : exact.valueText(toDynamic(value));
}

/** `+` for values whose types only the database knows. It joins two texts. */
export function add(left: Value, right: Value): Value {
  const isText = (value: Value): boolean => typeof value === 'string' || value === undefined;
  const joins = isText(left) && isText(right) && (left ?? right) !== undefined;
  return joins ? valueText(left) + valueText(right) : calculate(left, '+', right);
}

/** `-` for values whose types only the database knows. */
export function subtract(left: Value, right: Value): Value {
  return calculate(left, '-', right);
}

/** `*` for values whose types only the database knows. An amount times a whole number stays exact. */
export function multiply(left: Value, right: Value): Value {
  return calculate(left, '*', right);
}

function calculate(left: Value, operator: string, right: Value): Value {
  return fromDynamic(exact.calculate(toDynamic(left), operator, toDynamic(right), NO_PLACE), ANY);
}
