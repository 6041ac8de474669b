// A Date counts days from 30 December 1899. Before that day its fraction still counts forward, so the arithmetic here
// goes through seconds, which have no such bend.

export const DAY = 86_400;
/** 1 January 1970. */
export const UNIX_EPOCH = 25_569;

export const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);
export const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

export function secondsOf(date: number): number {
  const day = Math.trunc(date);
  return day * DAY + Math.round(Math.abs(date - day) * DAY);
}

export function dateFromSeconds(seconds: number): number {
  const day = Math.floor(seconds / DAY);
  const fraction = (seconds - day * DAY) / DAY;
  return day < 0 ? day - fraction : day + fraction;
}

/** The same moment to the nearest second, to be read through its UTC fields. */
export function partsOf(date: number): Date {
  return new Date((secondsOf(date) - UNIX_EPOCH * DAY) * 1000);
}

/** A month or a day that is out of range carries over. */
export function dayOf(year: number, month: number, day: number): number {
  return new Date(0).setUTCFullYear(year, month - 1, day) / (DAY * 1000) + UNIX_EPOCH;
}

export function daysInMonth(year: number, month: number): number {
  return dayOf(year, month + 1, 1) - dayOf(year, month, 1);
}

export function fullYear(year: number): number {
  return year < 0 || year > 99 ? year : year + (year < 30 ? 2000 : 1900);
}

export const twoDigits = (number: number): string => `${number}`.padStart(2, '0');
