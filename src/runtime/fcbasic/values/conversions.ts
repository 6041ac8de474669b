import { withEvenTies } from '../../core/ties.js';
import { quote } from '../../core/problem.js';
import { double, long } from './arithmetic.js';
import { roundToEven } from './decimal.js';
import { failure } from '../program/errors.js';

const LEADING_NUMBER = /^ *([+-]?)(?:((?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)|&(h[\da-f]+|o[0-7]+))/i;

/**
 * Converts as an assignment does. To Long, halves round to the even number.
 * @builtin pure
 * @signature CLng(value As Long) As Long
 * @signature CInt(value As Long) As Long
 * @signature CDbl(value As Double) As Double
 * @signature CSng(value As Double) As Double
 * @signature CCur(value As Currency) As Currency
 * @signature CDate(value As Date) As Date
 * @signature CStr(value As String) As String
 * @basis inferred
 * @example CLng(2.5) & CInt("3.5") => 24
 * @example CDbl("1E2") + CSng(1) => 101
 * @example CCur(2 / 3) => 0.6667
 * @example CDate(36526.25) => 1/1/2000 6:00:00 AM
 * @example CStr(1 / 8) => 0.125
 */
export function converted<Value>(value: Value): Value {
  return value;
}

/** @builtin throws */
export function toLong(value: number, place: string): number {
  return (value | 0) === value ? value | 0 : long(roundToEven(value), place);
}

/** @builtin throws */
export function parseNumber(text: string, place: string): number {
  return double(Number(numeralOf(text, place)), place);
}

/** @builtin pure */
export function longText(value: number): string {
  return `${value}`;
}

/**
 * As C's `%.15G`.
 * @builtin pure
 */
export function doubleText(value: number): string {
  if (Number.isInteger(value) && Math.abs(value) < 1e15) return `${value}`;
  const [digits = '', power = ''] = withEvenTies((places) => value.toExponential(places), 14).split('e');
  const exponent = Number(power);
  if (exponent >= -4 && exponent < 15) return `${Number(`${digits}e${power}`)}`;
  return `${Number(digits)}E${exponent < 0 ? '-' : '+'}${`${Math.abs(exponent)}`.padStart(2, '0')}`;
}

/**
 * What a `String * n` keeps of a text.
 * @builtin pure
 */
export function cut(text: string, length: number): string {
  return text.length > length ? text.slice(0, length) : text;
}

/**
 * The text of a number, with a space ahead of it unless it is negative. A Date gets no space.
 * @builtin pure
 * @signature Str(number As String) As String
 * @basis the name is documented
 * @example "[" & Str(7) & Str(-1.5) & "]" => [ 7-1.5]
 */
export function str(text: string): string {
  return /^\d[\d.]*(E[+-]\d+)?$/.test(text) ? ` ${text}` : text;
}

/**
 * The longest number at the start of a text, after any spaces, or else 0.
 * @builtin throws
 * @signature Val(text As String) As Double
 * @basis inferred
 * @example Val(" 12.5 kg") + Val("kg") + Val("&H10") => 28.5
 */
export function val(text: string, place: string): number {
  return double(Number(leadingNumeral(text)?.numeral ?? 0), place);
}

/**
 * Whether a text can be converted to a number.
 * @builtin pure
 * @signature IsNumeric(text As String) As Boolean
 * @basis inferred
 * @example IsNumeric(" -1.5E3 ") & IsNumeric("12 kg") & IsNumeric("") => -100
 */
export function isNumeric(text: string): boolean {
  return Number.isFinite(Number(wholeNumeral(text)));
}

/**
 * The hexadecimal digits of a number's 32 bits.
 * @builtin pure
 * @signature Hex(number As Long) As String
 * @basis inferred
 * @example Hex(255) & " " & Hex(-2) => FF FFFFFFFE
 */
export function hex(number: number): string {
  return (number >>> 0).toString(16).toUpperCase();
}

/**
 * The octal digits of a number's 32 bits.
 * @builtin pure
 * @signature Oct(number As Long) As String
 * @basis inferred
 * @example Oct(64) => 100
 */
export function oct(number: number): string {
  return (number >>> 0).toString(8);
}

/** The decimal form of a text that holds a number and nothing else. */
export function numeralOf(text: string, place: string): string {
  const numeral = wholeNumeral(text);
  if (numeral === undefined) throw failure(13, place, `${quote(text)} is not a number.`);
  return numeral;
}

function wholeNumeral(text: string): string | undefined {
  const found = leadingNumeral(text);
  return found && /^ *$/.test(text.slice(found.end)) ? found.numeral : undefined;
}

function leadingNumeral(text: string): { numeral: string; end: number } | undefined {
  const [all, sign = '', decimal, based = ''] = LEADING_NUMBER.exec(text) ?? [];
  if (all === undefined) return undefined;
  if (decimal !== undefined) return { numeral: sign + decimal, end: all.length };
  const bits = Number(`0${based.replace(/^h/i, 'x')}`);
  return bits > 0xffff_ffff ? undefined : { numeral: `${(bits | 0) * (sign === '-' ? -1 : 1)}`, end: all.length };
}
