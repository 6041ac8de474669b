import { doubleText, isNumeric, parseNumber } from './conversions.js';
import { currencyText } from './currency.js';
import { dateText, readDate, toDate } from './dates.js';
import { formatMoment, formatNumeral, isDatePattern } from './patterns.js';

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
  return isDatePattern(pattern)
    ? formatMoment(toDate(value, place), pattern)
    : formatNumeral(doubleText(value), pattern);
}

/**
 * @builtin pure
 * @signature Format(value As Currency, [pattern As String]) As String
 */
export function formatCurrency(amount: bigint, pattern?: string): string {
  return pattern ? formatNumeral(currencyText(amount), pattern) : currencyText(amount);
}

/**
 * @builtin pure
 * @signature Format(value As Date, [pattern As String]) As String
 */
export function formatDate(date: number, pattern?: string): string {
  if (!pattern) return dateText(date);
  return isDatePattern(pattern, true) ? formatMoment(date, pattern) : formatNumeral(doubleText(date), pattern);
}

/**
 * @builtin throws
 * @signature Format(value As String, [pattern As String]) As String
 */
export function formatText(text: string, pattern: string | undefined, place: string): string {
  if (!pattern) return text;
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
