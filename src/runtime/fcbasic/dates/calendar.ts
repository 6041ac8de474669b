import { long } from '../values/arithmetic.js';
import { toDate } from './dates.js';
import { DAY, dateFromSeconds, dayOf, daysInMonth, fullYear, partsOf, secondsOf } from './days.js';
import { failure } from '../program/errors.js';

type Unit = { readonly months: number } | { readonly seconds: number };

const UNITS: ReadonlyMap<string, Unit> = new Map<string, Unit>([
  ['yyyy', { months: 12 }],
  ['q', { months: 3 }],
  ['m', { months: 1 }],
  ['ww', { seconds: 7 * DAY }],
  ['d', { seconds: DAY }],
  ['h', { seconds: 3600 }],
  ['n', { seconds: 60 }],
  ['s', { seconds: 1 }],
]);

/**
 * A day from its parts, which carry over: day 0 is the end of the month before. Years 0 to 29 are in the 2000s, and 30
 * to 99 in the 1900s.
 * @builtin throws
 * @signature DateSerial(year As Long, month As Long, day As Long) As Date
 * @basis inferred
 * @example DateSerial(2004, 3, 0) => 2/29/2004
 */
export function dateSerial(year: number, month: number, day: number, place: string): number {
  return toDate(dayOf(fullYear(year), month, day), place);
}

/**
 * A time from its parts, which carry over.
 * @builtin throws
 * @signature TimeSerial(hour As Long, minute As Long, second As Long) As Date
 * @basis inferred
 * @example TimeSerial(12, 90, 5) => 1:30:05 PM
 */
export function timeSerial(hour: number, minute: number, second: number, place: string): number {
  return toDate(dateFromSeconds(hour * 3600 + minute * 60 + second), place);
}

/**
 * The day alone.
 * @builtin pure
 * @signature DateValue(moment As Date) As Date
 * @basis inferred
 * @example DateValue("2001-07-04 18:30") => 7/4/2001
 */
export function dateValue(moment: number): number {
  return Math.floor(secondsOf(moment) / DAY);
}

/**
 * The time alone.
 * @builtin pure
 * @signature TimeValue(moment As Date) As Date
 * @basis inferred
 * @example TimeValue("2001-07-04 18:30") => 6:30:00 PM
 */
export function timeValue(moment: number): number {
  return (secondsOf(moment) - dateValue(moment) * DAY) / DAY;
}

/**
 * From 100 to 9999.
 * @builtin pure
 * @signature Year(moment As Date) As Long
 * @basis inferred
 * @example Year("7/4/98") => 1998
 */
export function year(moment: number): number {
  return partsOf(moment).getUTCFullYear();
}

/**
 * From 1 to 12.
 * @builtin pure
 * @signature Month(moment As Date) As Long
 * @basis inferred
 * @example Month(#7/4/1998#) => 7
 */
export function month(moment: number): number {
  return partsOf(moment).getUTCMonth() + 1;
}

/**
 * From 1 to 31.
 * @builtin pure
 * @signature Day(moment As Date) As Long
 * @basis inferred
 * @example Day(-1.25) => 29
 */
export function day(moment: number): number {
  return partsOf(moment).getUTCDate();
}

/**
 * From 0 to 23.
 * @builtin pure
 * @signature Hour(moment As Date) As Long
 * @basis inferred
 * @example Hour(-1.25) => 6
 */
export function hour(moment: number): number {
  return partsOf(moment).getUTCHours();
}

/**
 * From 0 to 59.
 * @builtin pure
 * @signature Minute(moment As Date) As Long
 * @basis inferred
 * @example Minute("1:02:03") => 2
 */
export function minute(moment: number): number {
  return partsOf(moment).getUTCMinutes();
}

/**
 * From 0 to 59.
 * @builtin pure
 * @signature Second(moment As Date) As Long
 * @basis inferred
 * @example Second("1:02:03") => 3
 */
export function second(moment: number): number {
  return partsOf(moment).getUTCSeconds();
}

/**
 * From 1 for Sunday to 7.
 * @builtin pure
 * @signature Weekday(moment As Date) As Long
 * @basis inferred
 * @example Weekday(#1/1/2000#) => 7
 */
export function weekday(moment: number): number {
  return partsOf(moment).getUTCDay() + 1;
}

/**
 * Adds a number of units: `yyyy`, `q`, `m`, `ww`, `d`, `h`, `n` or `s`. A day that the month lacks becomes its last.
 * @builtin throws
 * @signature DateAdd(unit As String, count As Long, moment As Date) As Date
 * @basis inferred
 * @example DateAdd("m", 1, #1/31/2003 8:00#) => 2/28/2003 8:00:00 AM
 * @example DateAdd("n", -90, #1/1/2003#) => 12/31/2002 10:30:00 PM
 */
export function dateAdd(name: string, count: number, moment: number, place: string): number {
  const unit = unitOf(name, place);
  if ('seconds' in unit) return toDate(dateFromSeconds(secondsOf(moment) + count * unit.seconds), place);
  const later = month(moment) + count * unit.months;
  const date = dayOf(year(moment), later, Math.min(day(moment), daysInMonth(year(moment), later)));
  return toDate(dateFromSeconds(secondsOf(moment) + (date - dateValue(moment)) * DAY), place);
}

/**
 * How many boundaries of a unit lie between two moments. Weeks start on Sunday.
 * @builtin throws
 * @signature DateDiff(unit As String, from As Date, until As Date) As Long
 * @basis inferred
 * @example DateDiff("yyyy", #12/31/2002#, #1/1/2003#) => 1
 * @example DateDiff("ww", #1/1/2000#, #1/2/2000#) & DateDiff("ww", #1/2/2000#, #1/8/2000#) => 10
 */
export function dateDiff(name: string, from: number, until: number, place: string): number {
  const unit = unitOf(name, place);
  // Day 0 is a Saturday, so counting from day 1 puts the start of each week on a Sunday.
  const count = (moment: number): number =>
    Math.floor(
      'seconds' in unit
        ? (secondsOf(moment) - DAY) / unit.seconds
        : (year(moment) * 12 + month(moment) - 1) / unit.months,
    );
  return long(count(until) - count(from), place);
}

function unitOf(name: string, place: string): Unit {
  const unit = UNITS.get(name.toLowerCase());
  if (!unit) throw failure(5, place, `The units are ${[...UNITS.keys()].join(', ')}.`);
  return unit;
}
