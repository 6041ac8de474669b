import { type Target, padded, reuse } from '../target.js';
import { readMoment } from '../terms/constants.js';
import { toInteger, toMoment, toText, toTime } from '../terms/convert.js';
import { type Term, asInteger, asText, isDated, numberConstant, textConstant } from '../terms/term.js';
import { refuse } from '../untranslatable.js';
import { DAY, localMoment, momentAt, secondsNow, secondsOf, shiftedByZone } from './clock.js';
import { EPOCH_DAYS, dayOfYear, daysOf, formatDate, partOf, weekOf, weekdayOf } from './date-format.js';
import { type Definition, type Definitions, constantOf } from './definition.js';

const SECONDS: Readonly<Record<string, number>> = { week: 7 * DAY, day: DAY, hour: 3600, minute: 60, second: 1 };
const MONTHS: Readonly<Record<string, number>> = { year: 12, quarter: 3, month: 1 };
const UNITS = ['year', 'month', 'day', 'hour', 'minute', 'second'];
const FORMAT_LETTERS = 'YmdHis';

const part = (write: (moment: string, target: Target) => string): Definition => [
  1,
  1,
  (target, term) => asInteger(reuse(target, toMoment(target, term), (moment) => write(moment, target))),
];
const formatted = (format: string): Definition => [
  1,
  1,
  (target, term) => asText(formatDate(target, toMoment(target, term), format)),
];
const clock = (type: 'datetime' | 'date' | 'time', start: number, end?: number): Definition => [
  0,
  0,
  (target) => textConstant(target, localMoment(secondsNow(target), target.timeZone).slice(start, end), type),
];

export const DATES: Definitions = {
  'now sysdate current_timestamp localtime localtimestamp': clock('datetime', 0),
  'curdate current_date': clock('date', 0, 10),
  'curtime current_time': clock('time', 11),
  utc_timestamp: [0, 0, (target) => textConstant(target, localMoment(secondsNow(target), 'UTC'), 'datetime')],
  unix_timestamp: [
    0,
    1,
    (target, term?: Term) =>
      term ? asInteger(shiftedByZone(target, secondsOf(target, term), '-')) : numberConstant(secondsNow(target)),
  ],
  from_unixtime: [
    1,
    2,
    (target, seconds, format?: Term) => {
      const sql = momentAt(target, shiftedByZone(target, toInteger(target, seconds), '+'));
      return format
        ? asText(formatDate(target, sql, constantOf(format, 'The format of "from_unixtime"')))
        : { sql, type: 'datetime' };
    },
  ],
  date: [1, 1, (target, term) => toDate(target, unlessNow(term))],
  time: [1, 1, (target, term) => ({ sql: toTime(target, unlessNow(term)), type: 'time' })],
  timestamp: [1, 1, (target, term) => ({ sql: toMoment(target, term), type: 'datetime' })],
  date_format: [
    2,
    2,
    (target, term, format) =>
      asText(formatDate(target, toMoment(target, term), constantOf(format, 'The format of "date_format"'))),
  ],
  time_format: [
    2,
    2,
    (target, term, format) =>
      asText(
        formatDate(
          target,
          `('0000-00-00 ' || ${toTime(target, term)})`,
          constantOf(format, 'The format of "time_format"'),
        ),
      ),
  ],
  date_add: [3, 3, (target, date, amount, unit) => shifted(target, '+', date, amount, unit.constant ?? '')],
  date_sub: [3, 3, (target, date, amount, unit) => shifted(target, '-', date, amount, unit.constant ?? '')],
  year: part((moment) => partOf(moment, 'year')),
  month: part((moment) => partOf(moment, 'month')),
  'day dayofmonth': part((moment) => partOf(moment, 'day')),
  quarter: part((moment) => `((${partOf(moment, 'month')} + 2) / 3)`),
  dayofyear: part((moment, target) => dayOfYear(target, moment)),
  dayofweek: part((moment, target) => `(${weekdayOf(target, moment)} + 1)`),
  weekday: part((moment, target) => weekdayOf(target, moment, true)),
  weekofyear: part((moment, target) => weekOf(target, moment, '3')),
  week: [
    1,
    2,
    (target, term, mode = numberConstant(0)) =>
      asInteger(
        reuse(target, toMoment(target, term), (moment) =>
          weekOf(target, moment, constantOf(mode, 'The mode of "week"')),
        ),
      ),
  ],
  dayname: formatted('%W'),
  monthname: formatted('%M'),
  hour: [1, 1, (target, term) => asInteger(`(abs(${timeDigits(target, term)}) / 10000)`)],
  minute: [1, 1, (target, term) => asInteger(`(abs(${timeDigits(target, term)}) / 100 % 100)`)],
  second: [1, 1, (target, term) => asInteger(`(abs(${timeDigits(target, term)}) % 100)`)],
  extract: [
    2,
    2,
    (target, { constant: unit = '' }, term) => {
      const letters = unitsIn(unit).map((each) => `%${FORMAT_LETTERS[UNITS.indexOf(each)]}`);
      return asInteger(`cast(${formatDate(target, toMoment(target, term), letters.join(''))} as bigint)`);
    },
  ],
  to_days: part((moment, target) => daysOf(target, moment)),
  from_days: [
    1,
    1,
    (target, days) => ({
      sql: `substr(${momentAt(target, `(cast(${toInteger(target, days)} as bigint) - ${EPOCH_DAYS}) * ${DAY}`)}, 1, 10)`,
      type: 'date',
    }),
  ],
  datediff: [
    2,
    2,
    (target, ...terms) => asInteger(`(${terms.map((term) => daysOf(target, toMoment(target, term))).join(' - ')})`),
  ],
  last_day: [
    1,
    1,
    (target, term) => ({
      sql: reuse(target, toMoment(target, term), (moment) => lastDay(target, moment)),
      type: 'date',
    }),
  ],
  time_to_sec: [
    1,
    1,
    (target, term) =>
      asInteger(
        reuse(
          target,
          timeDigits(target, term),
          (digits) => `(${digits} / 10000 * 3600 + ${digits} / 100 % 100 * 60 + ${digits} % 100)`,
        ),
      ),
  ],
  sec_to_time: [
    1,
    1,
    (target, term) => ({
      sql: reuse(target, toInteger(target, term), (seconds) => timeOfSeconds(target, seconds)),
      type: 'time',
    }),
  ],
};

export function toDate(target: Target, term: Term): Term {
  return { sql: term.type === 'date' ? term.sql : `substr(${toMoment(target, term)}, 1, 10)`, type: 'date' };
}

/** `date('now')` is SQLite's own. */
function unlessNow(term: Term): Term {
  return term.constant?.toLowerCase() === 'now' ? refuse('The date "now"', 'foreign') : term;
}

function shifted(target: Target, sign: string, date: Term, amountTerm: Term, unit: string): Term {
  const sizes = /^(year|quarter|month)/.test(unit) ? MONTHS : SECONDS;
  const amount =
    unit in sizes
      ? `cast(${toInteger(target, amountTerm)} as bigint) * ${sizes[unit]}`
      : compoundAmount(amountTerm, unit, sizes);
  const change = `${sign} ${amount}`;
  const sql =
    sizes === MONTHS ? withMonths(target, date, change) : momentAt(target, `${secondsOf(target, date)} ${change}`);
  if (/hour|minute|second/.test(unit) || date.type === 'datetime') return { sql, type: 'datetime' };
  if (isDated(date) || date.constant !== undefined)
    return readMoment(date.constant ?? '')?.hasTime
      ? { sql, type: 'datetime' }
      : { sql: `substr(${sql}, 1, 10)`, type: 'date' };
  return asText(`substr(${sql}, 1, case when length(${toText(target, date)}) > 10 then 19 else 10 end)`);
}

/** Such as `'1:30' hour_minute`. Numbers that are left out are the first ones. */
function compoundAmount(term: Term, unit: string, sizes: Readonly<Record<string, number>>): string {
  const text = constantOf(term, `An interval in "${unit}"`);
  const units = unitsIn(unit).reverse();
  const total = (text.match(/\d+/g) ?? [])
    .reverse()
    .reduce((sum, digits, index) => sum + Number(digits) * (sizes[units[index] ?? ''] ?? 0), 0);
  return numberConstant(/^\s*-/.test(text) ? -total : total).sql;
}

function unitsIn(unit: string): string[] {
  const [first = -1, last = first] = unit.split('_').map((each) => UNITS.indexOf(each));
  return first < 0 || last < first ? refuse(`The unit "${unit}"`) : UNITS.slice(first, last + 1);
}

/** A day that the new month lacks becomes its last. */
function withMonths(target: Target, date: Term, change: string): string {
  return reuse(target, toMoment(target, date), (moment) => {
    if (!target.isSqlite) {
      const stamp = `to_timestamp(${secondsOf(target, { sql: moment, type: 'datetime' })}) at time zone 'UTC'`;
      return `to_char(${stamp} + (0 ${change}) * interval '1 month', 'YYYY-MM-DD HH24:MI:SS')`;
    }
    const months = `(0 ${change}) || ' months'`;
    return `(min(date(${moment}, ${months}), date(${moment}, 'start of month', ${months}, '1 month', '-1 day')) || substr(${moment}, 11))`;
  });
}

function lastDay(target: Target, moment: string): string {
  const first: Term = { sql: `(substr(${moment}, 1, 8) || '01 00:00:00')`, type: 'datetime' };
  return `substr(${momentAt(target, `${secondsOf(target, { ...first, sql: withMonths(target, first, '+ 1') })} - ${DAY}`)}, 1, 10)`;
}

/** As the number HHMMSS. */
function timeDigits(target: Target, term: Term): string {
  return `cast(replace(${toTime(target, term)}, ':', '') as integer)`;
}

function timeOfSeconds(target: Target, seconds: string): string {
  const size = `abs(${seconds})`;
  const hours = `case when ${size} < 36000 then '0' else '' end || (${size} / 3600)`;
  const rest = [`(${size} / 60 % 60)`, `(${size} % 60)`].map((each) => padded(target, each, 2));
  return `(case when ${seconds} < 0 then '-' else '' end || ${[hours, ...rest].join(" || ':' || ")})`;
}
