import { quote } from '../../core/problem.js';
import { DAY, MONTHS, dateFromSeconds, dayOf, daysInMonth, fullYear, partsOf, secondsOf, twoDigits } from './days.js';
import { failure } from '../program/errors.js';

/** The days just outside the years 100 to 9999. */
const [BEFORE_FIRST, AFTER_LAST] = [-657_435, 2_958_466];

const DAY_FORMS = [
  /^(?<month>\d\d?)\/(?<day>\d\d?)\/(?<year>\d{1,4})(?: +|$)/,
  /^(?<month>[a-z]+) +(?<day>\d\d?)(?:, *| +)(?<year>\d{1,4})(?: +|$)/i,
  /^(?<year>\d{3,4})-(?<month>\d\d?)-(?<day>\d\d?)(?: +|$)/,
];
const TIME = /^(\d\d?):([0-5]\d)(?::([0-5]\d))?(?: *([ap])m)?$/i;

/** @builtin throws */
export function toDate(value: number, place: string): number {
  if (!(value > BEFORE_FIRST && value < AFTER_LAST)) throw failure(6, place);
  return value;
}

/** @builtin throws */
export function parseDate(text: string, place: string): number {
  const date = readDate(text);
  if (date === undefined) throw failure(13, place, `${quote(text)} is not a date.`);
  return date;
}

/**
 * Whether a text can be converted to a Date: `1/31/2000`, `January 31, 2000`, `Jan 31, 2000` or `2000-01-31`, a time
 * such as `13:05` or `1:05:09 PM`, or both.
 * @builtin pure
 * @signature IsDate(text As String) As Boolean
 * @basis inferred
 * @example IsDate("Feb 29, 2004 1:05 PM") & IsDate("2/29/2003") => -10
 */
export function isDate(text: string): boolean {
  return readDate(text) !== undefined;
}

/** @builtin pure */
export function dateText(date: number): string {
  const [parts, seconds] = [partsOf(date), secondsOf(date)];
  const hour = parts.getUTCHours();
  const day = `${parts.getUTCMonth() + 1}/${parts.getUTCDate()}/${parts.getUTCFullYear()}`;
  const time = `${hour % 12 || 12}:${twoDigits(parts.getUTCMinutes())}:${twoDigits(parts.getUTCSeconds())} ${hour < 12 ? 'AM' : 'PM'}`;
  return seconds >= 0 && seconds < DAY ? time : seconds % DAY === 0 ? day : `${day} ${time}`;
}

export function readDate(padded: string): number | undefined {
  const text = padded.replace(/^[\t-\r ]+|(?<![\t-\r ])[\t-\r ]+$/g, '');
  const match = DAY_FORMS.map((form) => form.exec(text)).find(Boolean);
  const rest = text.slice(match?.[0].length);
  const day = match?.groups ? readDay(match.groups) : 0;
  const time = match && rest === '' ? 0 : readTime(rest);
  return day === undefined || time === undefined ? undefined : dateFromSeconds(day * DAY + time);
}

function readDay({ year: digits = '', month: word = '', day: dayDigits }: Record<string, string>): number | undefined {
  const named = MONTHS.findIndex((name) =>
    [name, name.slice(0, 3)].some((each) => each.toLowerCase() === word.toLowerCase()),
  );
  const [year, month, day] = [
    digits.length > 2 ? Number(digits) : fullYear(Number(digits)),
    named + 1 || Number(word),
    Number(dayDigits),
  ];
  return year >= 100 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month)
    ? dayOf(year, month, day)
    : undefined;
}

function readTime(text: string): number | undefined {
  const [, digits, minute, second = 0, half] = TIME.exec(text) ?? [];
  if (digits === undefined || Number(digits) > (half ? 12 : 23)) return undefined;
  const hour = half ? (Number(digits) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(digits);
  return hour * 3600 + Number(minute) * 60 + Number(second);
}
