// The parts of a date, and `date_format`, which is made of them. Each takes the date as `YYYY-MM-DD HH:MM:SS`.

import { type Target, padded, quoteText, reuse } from '../target.js';
import { refuse } from '../untranslatable.js';
import { DAY, momentAt, secondsOf } from './clock.js';

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
/** `to_days('1970-01-01')`. */
export const EPOCH_DAYS = 719_528;
export const PLACES = { year: '1, 4', month: '6, 2', day: '9, 2', hour: '12, 2', minute: '15, 2', second: '18, 2' };

export function partOf(moment: string, part: keyof typeof PLACES): string {
  return `cast(substr(${moment}, ${PLACES[part]}) as integer)`;
}

export function daysOf(target: Target, moment: string): string {
  return `((${secondsOf(target, { sql: moment, type: 'datetime' })} + ${EPOCH_DAYS * DAY}) / ${DAY})`;
}

/** From 0 for Sunday, or for Monday. */
export function weekdayOf(target: Target, moment: string, startsOnMonday = false): string {
  return `((${daysOf(target, moment)} + ${startsOnMonday ? 5 : 6}) % 7)`;
}

export function dayOfYear(target: Target, moment: string): string {
  return `(${daysOf(target, moment)} - ${daysOf(target, `(substr(${moment}, 1, 4) || '-01-01 00:00:00')`)} + 1)`;
}

/** Modes 0 and 1 of `week`, which start at 0, and mode 3, which is ISO's. */
export function weekOf(target: Target, moment: string, mode: string): string {
  if (mode === '0') return `((${dayOfYear(target, moment)} + 6 - ${weekdayOf(target, moment)}) / 7)`;
  if (mode === '1') return `((${dayOfYear(target, moment)} + 9 - ${weekdayOf(target, moment, true)}) / 7)`;
  if (mode !== '3') refuse(`Mode ${mode} of "week"`);
  const thursday = momentAt(
    target,
    `(${daysOf(target, moment)} - ${weekdayOf(target, moment, true)} + 3 - ${EPOCH_DAYS}) * ${DAY}`,
  );
  return reuse(target, thursday, (each) => `((${dayOfYear(target, each)} + 6) / 7)`);
}

export function formatDate(target: Target, whole: string, format: string): string {
  return reuse(target, whole, (moment) => {
    const parts = format.match(/%[^]|[^%]+|%/g) ?? [];
    const pieces = parts.map((part) =>
      /^%[^]/.test(part) ? specifier(target, moment, part.charAt(1)) : quoteText(target, part),
    );
    // The first piece passes a NULL on.
    return parts.length > 0 ? `(${[`substr(${moment}, 1, 0)`, ...pieces].join(' || ')})` : 'cast(null as text)';
  });
}

function specifier(target: Target, moment: string, letter: string): string {
  const digits = (part: keyof typeof PLACES): string => `substr(${moment}, ${PLACES[part]})`;
  const named = (number: string, names: readonly string[], first: number, length?: number): string =>
    `case ${number} ${names.map((name, index) => `when ${first + index} then '${name.slice(0, length)}'`).join(' ')} end`;
  const [day, hour] = [partOf(moment, 'day'), partOf(moment, 'hour')];
  const hourOfTwelve = `((${hour} + 11) % 12 + 1)`;
  const half = `case when ${hour} < 12 then 'AM' else 'PM' end`;
  const writers: Readonly<Record<string, () => string>> = {
    Y: () => digits('year'),
    y: () => `substr(${moment}, 3, 2)`,
    m: () => digits('month'),
    c: () => partOf(moment, 'month'),
    M: () => named(partOf(moment, 'month'), MONTHS, 1),
    b: () => named(partOf(moment, 'month'), MONTHS, 1, 3),
    d: () => digits('day'),
    e: () => day,
    D: () =>
      `${day} || case when ${day} in (1, 21, 31) then 'st' when ${day} in (2, 22) then 'nd' when ${day} in (3, 23) then 'rd' else 'th' end`,
    j: () => padded(target, dayOfYear(target, moment), 3),
    w: () => weekdayOf(target, moment),
    W: () => named(weekdayOf(target, moment), WEEKDAYS, 0),
    a: () => named(weekdayOf(target, moment), WEEKDAYS, 0, 3),
    U: () => padded(target, weekOf(target, moment, '0'), 2),
    u: () => padded(target, weekOf(target, moment, '1'), 2),
    v: () => padded(target, weekOf(target, moment, '3'), 2),
    H: () => digits('hour'),
    k: () => hour,
    hI: () => padded(target, hourOfTwelve, 2),
    l: () => hourOfTwelve,
    i: () => digits('minute'),
    sS: () => digits('second'),
    f: () => "'000000'",
    p: () => half,
    T: () => `substr(${moment}, 12)`,
    r: () => `${padded(target, hourOfTwelve, 2)} || substr(${moment}, 14) || ' ' || ${half}`,
    VXx: () => refuse(`"%${letter}" in the format of a date`),
  };
  return Object.entries(writers).find(([letters]) => letters.includes(letter))?.[1]() ?? quoteText(target, letter);
}
