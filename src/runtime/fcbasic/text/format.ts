import { doubleText, isNumeric, parseNumber } from '../values/conversions.js';
import { currencyText } from '../values/currency.js';
import { dateText, readDate, toDate } from '../dates/dates.js';
import { failure } from '../program/errors.js';
import { formatMoment, formatNumeral, isDatePattern } from './patterns.js';

/** About the longest string that FirstClass had. A pattern is taken apart, at many bytes for each of its own. */
const MAX_PATTERN = 65_536;

/**
 * A number or a date in a pattern; see [patterns](#patterns). A text is formatted as the number or date that it holds.
 * @builtin throws
 * @signature Format(value As Double, [pattern As String]) As String
 * @basis inferred
 * @example Format(-1234.565, "#,##0.00") => -1,234.57
 * @example Format(-0.5, "0%;(0%)") & " " & Format(7, "\#000") & " " & Format(0.5, "#.##") => (50%) #007 .5
 * @example Format(CCur(1234.5), "Currency") & " " & Format("0.125", "Percent") => $1,234.50 12.50%
 * @example Format(#2/3/2001 16:05#, "ddd d mmm yy, h:mm AM/PM") => Sat 3 Feb 01, 4:05 PM
 */
export function format(value: number, pattern: string | undefined, place: string): string {
  if (!pattern) return doubleText(value);
  checkPattern(pattern, place);
  return isDatePattern(pattern)
    ? formatMoment(toDate(value, place), pattern)
    : formatNumeral(doubleText(value), pattern);
}

/**
 * @builtin throws
 * @signature Format(value As Currency, [pattern As String]) As String
 */
export function formatCurrency(amount: bigint, pattern?: string, place = '1:1'): string {
  checkPattern(pattern, place);
  return pattern ? formatNumeral(currencyText(amount), pattern) : currencyText(amount);
}

/**
 * @builtin throws
 * @signature Format(value As Date, [pattern As String]) As String
 */
export function formatDate(date: number, pattern?: string, place = '1:1'): string {
  checkPattern(pattern, place);
  if (!pattern) return dateText(date);
  return isDatePattern(pattern, true) ? formatMoment(date, pattern) : formatNumeral(doubleText(date), pattern);
}

/**
 * @builtin throws
 * @signature Format(value As String, [pattern As String]) As String
 */
export function formatText(text: string, pattern: string | undefined, place: string): string {
  if (!pattern) return text;
  checkPattern(pattern, place);
  if (isNumeric(text)) {
    const number = parseNumber(text, place);
    // A Currency that a database gave has more digits than a Double keeps.
    return isDatePattern(pattern) || !/^-?\d+(\.\d*)?$/.test(text)
      ? format(number, pattern, place)
      : formatNumeral(text, pattern);
  }
  const date = readDate(text);
  return date === undefined ? text : formatDate(date, pattern);
}

function checkPattern(pattern: string | undefined, place: string): void {
  if (pattern && pattern.length > MAX_PATTERN)
    throw failure(5, place, `A pattern has ${MAX_PATTERN} characters at most.`);
}
