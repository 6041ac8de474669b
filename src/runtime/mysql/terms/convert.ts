// MySQL takes any value where it needs another type. These write that conversion out.

import { type Target, position, quoteText, reuse } from '../target.js';
import { NUMBER_PREFIX, leadingNumber, readMoment, readTime, rounded } from './constants.js';
import { NULL, type Term, asInteger, asReal, isDated, isNumeric, mindsCase, numberConstant } from './term.js';

const NO_TEXT = 'cast(null as text)';

export function toText(target: Target, term: Term): string {
  const { sql, type, scale = 0, width, constant } = term;
  const { isSqlite } = target;
  if (constant !== undefined && type !== 'blob') return quoteText(target, constant);
  if (width && type === 'datetime') return `substr(${digitsOf(sql)}, ${width === 14 || width === 8 ? 1 : 3}, ${width})`;
  if (width)
    return reuse(
      target,
      toText(target, { ...term, width: 0 }),
      (text) => `(substr('${'0'.repeat(width)}', length(${text}) + 1) || ${text})`,
    );
  switch (type) {
    case 'null':
      return NO_TEXT;
    case 'truth':
      return `cast(${toNumber(target, term).sql} as text)`;
    case 'decimal':
      // Adding zero takes the sign from a negative zero.
      return isSqlite
        ? printed(target, `%.${scale}f`, sql, (value) => `round(${value}, ${scale}) + 0`)
        : `cast(round(${sql}, ${scale}) as text)`;
    case 'real':
      return isSqlite ? printed(target, '%.15g', sql) : `cast(${sql} as text)`;
    case 'blob':
      return isSqlite ? `cast(${sql} as text)` : `convert_from(${sql}, '${encodingOf(target)}')`;
    case 'integer':
    case 'any':
      return `cast(${sql} as text)`;
    default:
      return sql;
  }
}

/** Gives an integer, a decimal, a real, or a value of any type as it is. */
export function toNumber(target: Target, term: Term): Term {
  const { sql, type, members, constant } = term;
  if (type === 'null') return asInteger('cast(null as bigint)');
  if (type === 'truth')
    return constant ? numberConstant(constant) : asInteger(target.isSqlite ? sql : `cast(${sql} as integer)`);
  if (isNumeric(term) || type === 'any') return term.width ? { ...term, width: undefined } : term;
  if (isDated(term) || type === 'time') return asInteger(`cast(${digitsOf(sql, type === 'time')} as bigint)`);
  if (members) {
    const cases = members.map((member, index) => `when ${quoteText(target, member)} then ${index + 1}`);
    return asInteger(`case ${sql} ${cases.join(' ')} when '' then 0 end`);
  }
  if (constant !== undefined) {
    const number = leadingNumber(constant);
    return { ...asReal(`cast(${number} as double precision)`), constant: String(Number(number)) };
  }
  const text = toText(target, term);
  if (target.isSqlite) return asReal(`cast(${text} as real)`);
  return asReal(
    `cast(coalesce(substring(${text} from '${NUMBER_PREFIX}'), '0' || left(${text}, 0)) as double precision)`,
  );
}

export function toInteger(target: Target, term: Term): string {
  const number = toNumber(target, term);
  if (number.constant !== undefined) return numberConstant(rounded(number.constant, 0)).sql;
  if (number.type === 'integer') return number.sql;
  return `cast(round(${target.isSqlite ? number.sql : `cast(${number.sql} as numeric)`}) as bigint)`;
}

/** For a length or a position, which PostgreSQL takes only as a small integer. */
export function toCount(target: Target, term: Term): string {
  const sql = toInteger(target, term);
  return target.isSqlite || /^\d{1,9}$/.test(sql) ? sql : `cast(${sql} as integer)`;
}

/** SQLite computes decimals as doubles, so that 0.1 + 0.2 would not be 0.3. */
export function withoutNoise({ isSqlite }: Target, { sql, type, constant, stored }: Term): string {
  return isSqlite && type === 'decimal' && constant === undefined && !stored ? `round(${sql}, 9)` : sql;
}

export function toTruth(target: Target, term: Term): string {
  if (term.type === 'truth') return term.sql;
  if (term.type === 'any' && !target.isSqlite) return `cast(${term.sql} as boolean)`;
  return target.isSqlite ? toNumber(target, term).sql : `(${toNumber(target, term).sql} <> 0)`;
}

/** As `YYYY-MM-DD HH:MM:SS`, or NULL. While a statement runs, only that form and its digits alone are understood. */
export function toMoment(target: Target, term: Term): string {
  const { sql, type, constant } = term;
  if (constant !== undefined) {
    const moment = readMoment(constant)?.moment;
    return moment ? `'${moment}'` : NO_TEXT;
  }
  if (type === 'datetime') return sql;
  if (type === 'date') return `(${sql} || ' 00:00:00')`;
  if (type === 'null') return NO_TEXT;
  return reuse(target, toText(target, term), (text) => {
    const matches = (pattern: string): string => `${text} ${target.isSqlite ? 'regexp' : '~'} '^${pattern}'`;
    const part = (start: number, length = 2): string => `substr(${text} || '000000', ${start}, ${length})`;
    return (
      `case when ${matches('[0-9]{4}-[01][0-9]-[0-3][0-9]([ T][0-2][0-9](:[0-5][0-9])+|$)')} ` +
      `then replace(substr(${text} || substr(' 00:00:00', length(${text}) - 9), 1, 19), 'T', ' ') ` +
      `when ${matches('[0-9]{4}[01][0-9][0-3][0-9]([0-9]{6})?$')} ` +
      `then ${part(1, 4)} || '-' || ${part(5)} || '-' || ${part(7)} || ' ' || ${part(9)} || ':' || ${part(11)} || ':' || ${part(13)} end`
    );
  });
}

/** As `HH:MM:SS`, or NULL. */
export function toTime(target: Target, term: Term): string {
  if (term.type === 'time') return term.sql;
  if (isDated(term)) return `substr(${toMoment(target, term)}, 12)`;
  if (term.constant !== undefined) {
    const time = readTime(term.constant);
    return time ? `'${time}'` : NO_TEXT;
  }
  return reuse(target, toText(target, term), (text) => {
    const moment = toMoment(target, { sql: text, type: 'text' });
    return `case when ${position(target, text, "':'")} = 3 then substr(${text} || ':00', 1, 8) else substr(${moment}, 12) end`;
  });
}

/** The same values in one type, as the branches of an `if` and the parts of a `union` need. */
export function unify(target: Target, terms: readonly Term[]): Term[] {
  const given = terms.filter(({ type }) => type !== 'null');
  const all = (test: (term: Term) => boolean): boolean => given.every(test);
  const each = (shape: Omit<Term, 'sql'>, write: (term: Term) => string): Term[] =>
    terms.map((term) => ({ ...shape, sql: write(term) }));
  const [first = NULL] = given;
  if (!all(({ type }) => type !== 'any') || all(({ type }) => type === 'blob'))
    return each({ type: all(({ type }) => type === 'blob') ? first.type : 'any' }, ({ sql }) => sql);
  if (all(isNumeric)) {
    const type = (['real', 'decimal'] as const).find((wide) => given.some((term) => term.type === wide)) ?? 'integer';
    const scale = Math.max(...given.map((term) => term.scale ?? 0));
    return each({ type, scale }, (term) => toNumber(target, term).sql);
  }
  if (all(({ type, width }) => type === first.type && !width) && first.type !== 'text')
    return each({ type: first.type }, (term) => toText(target, term));
  if (all(isDated)) return each({ type: 'datetime' }, (term) => toMoment(target, term));
  return each({ type: 'text', isBinary: mindsCase(...given) }, (term) => toText(target, term));
}

/** PostgreSQL's name for the site's character set. */
export function encodingOf({ charset }: Target): string {
  return charset === 'utf-8' ? 'UTF8' : 'WIN1252';
}

/** SQLite's `printf` would take NULL for zero. */
export function printed(
  target: Target,
  format: string,
  sql: string,
  adjust = (value: string): string => value,
): string {
  return reuse(target, sql, (value) => `iif(${value} is null, null, printf('${format}', ${adjust(value)}))`);
}

function digitsOf(sql: string, isTime = false): string {
  return isTime ? `replace(${sql}, ':', '')` : `replace(replace(replace(${sql}, '-', ''), ' ', ''), ':', '')`;
}
