import * as exact from '../../fcbasic/index.js';
import { NO_PLACE } from './limits.js';

/** Days since 30 December 1899, with the time of day as the fraction. Add 1 for the next day. Show it with `dateText`. */
export type BasicDate = number;

/** As `Print` shows a date: `1/31/2000 1:05:00 PM`, or only the day or the time. */
export function dateText(date: BasicDate): string {
  return exact.dateText(date);
}

/** Whether `toDate` can read a text. */
export function isDate(text: string): boolean {
  return exact.isDate(text);
}

/** A day from its parts, which carry over: day 0 is the end of the month before. Months count from 1. */
export function dateSerial(year: number, month: number, day: number): BasicDate {
  return exact.dateSerial(year, month, day, NO_PLACE);
}

/** A time from its parts, which carry over. */
export function timeSerial(hour: number, minute: number, second: number): BasicDate {
  return exact.timeSerial(hour, minute, second, NO_PLACE);
}

/** The day alone. */
export function dateValue(date: BasicDate): BasicDate {
  return exact.dateValue(date);
}

/** The time alone. */
export function timeValue(date: BasicDate): BasicDate {
  return exact.timeValue(date);
}

/** From 100 to 9999. */
export function year(date: BasicDate): number {
  return exact.year(date);
}

/** From 1 to 12. */
export function month(date: BasicDate): number {
  return exact.month(date);
}

/** From 1 to 31. */
export function day(date: BasicDate): number {
  return exact.day(date);
}

/** From 0 to 23. */
export function hour(date: BasicDate): number {
  return exact.hour(date);
}

/** From 0 to 59. */
export function minute(date: BasicDate): number {
  return exact.minute(date);
}

/** From 0 to 59. */
export function second(date: BasicDate): number {
  return exact.second(date);
}

/** From 1 for Sunday to 7. */
export function weekday(date: BasicDate): number {
  return exact.weekday(date);
}

/** Adds a number of units: `yyyy`, `q`, `m`, `ww`, `d`, `h`, `n` (minutes) or `s`. */
export function dateAdd(unit: string, count: number, date: BasicDate): BasicDate {
  return exact.dateAdd(unit, count, date, NO_PLACE);
}

/** How many boundaries of a unit lie between two dates. The units are those of `dateAdd`. */
export function dateDiff(unit: string, from: BasicDate, until: BasicDate): number {
  return exact.dateDiff(unit, from, until, NO_PLACE);
}
