// Between a column and a term: how a value is read, and how it is written, as a MySQL that is not strict would.

import { hex } from '../../../text/bytes.js';
import { fromPort } from '../../ports/charset.js';
import { type Column, type ColumnNote, scaleOf, typeOf } from '../columns.js';
import { type Target, quoteName, quoteText, reuse } from '../target.js';
import { refuse } from '../untranslatable.js';
import { keyOf } from './compare.js';
import { ZERO_MOMENT, isInCalendar, leadingNumber, readMoment, readTime, rounded } from './constants.js';
import { encodingOf, toInteger, toMoment, toNumber, toText, toTime } from './convert.js';
import { changeLetters } from './letters.js';
import { type Term, isNumeric, textConstant } from './term.js';

/** PostgreSQL's stand-in for a date of zeros, which also comes before every other. */
const NO_DATE = "'-infinity'";

export function readColumn(target: Target, column: Column, table: string): Term {
  const sql = `${table && `${table}.`}${quoteName(column.storedName)}`;
  const type = typeOf(column);
  const [size] = column.sizes ?? [];
  const isDigits = column.isZeroFilled || (column.type === 'timestamp' && (size ?? 0) > 6);
  const term: Term = {
    sql,
    type,
    scale: type === 'decimal' ? scaleOf(column) : undefined,
    isBinary: column.isBinary,
    width: isDigits ? size : undefined,
    members: column.type === 'enum' ? column.members : undefined,
    stored: { sql, table, isNullable: column.isNullable },
  };
  if (target.isSqlite || (type !== 'date' && type !== 'datetime')) return term;
  const [format, zero] = type === 'date' ? ['YYYY-MM-DD', '0000-00-00'] : ['YYYY-MM-DD HH24:MI:SS', ZERO_MOMENT];
  return { ...term, sql: `(case when ${sql} = ${NO_DATE} then '${zero}' else to_char(${sql}, '${format}') end)` };
}

/** The SQL that gives `term` in the form of the column. */
export function writeColumn(target: Target, column: ColumnNote, term: Term): string {
  const type = typeOf(column);
  if (term.type === 'null' || type === 'any' || (type === 'blob' && term.type === 'blob')) return term.sql;
  if (term.constant !== undefined) return literalFor(target, column, term.constant, isNumeric(term));
  const { isSqlite } = target;
  switch (type) {
    case 'integer':
      return toInteger(target, term);
    case 'decimal':
      return isSqlite ? `round(${toNumber(target, term).sql}, ${scaleOf(column)})` : toNumber(target, term).sql;
    case 'real':
      return toNumber(target, term).sql;
    case 'blob':
      return isSqlite
        ? `cast(${toText(target, term)} as blob)`
        : `convert_to(${toText(target, term)}, '${encodingOf(target)}')`;
    case 'time':
      return toTime(target, term);
    case 'date':
    case 'datetime': {
      const moment = toMoment(target, term);
      if (isSqlite) return type === 'date' ? `substr(${moment}, 1, 10)` : moment;
      return `cast(replace(${moment}, '${ZERO_MOMENT}', ${NO_DATE}) as timestamp)`;
    }
    default:
      return column.type === 'enum' ? memberFor(target, column.members ?? [], term) : toText(target, term);
  }
}

/** The same for a value that is known. A number chooses the members of an enum or a set by their places. */
export function literalFor(
  target: Pick<Target, 'isSqlite' | 'charset'>,
  column: ColumnNote,
  text: string,
  isNumber: boolean,
): string {
  const type = typeOf(column);
  if (type === 'blob') return bytesLiteral(target, fromPort(text, target.charset));
  const value = storedValue(column, text, isNumber);
  if (type === 'integer' || type === 'decimal' || type === 'real') return value;
  if (target.isSqlite || (type !== 'date' && type !== 'datetime') || isInCalendar(value))
    return quoteText(target, value);
  return ZERO_MOMENT.startsWith(value)
    ? NO_DATE
    : refuse(`On PostgreSQL, the date "${value}", which is in no calendar,`);
}

export function bytesLiteral({ isSqlite }: Pick<Target, 'isSqlite'>, bytes: string): string {
  const digits = bytes.replace(/[^]/g, hex);
  return isSqlite ? `x'${digits}'` : `decode('${digits}', 'hex')`;
}

/** As MySQL would show it afterwards. Unlike MySQL, it cuts no text and no number to the column's size. */
export function storedValue(column: ColumnNote, text: string, isNumber: boolean): string {
  const type = typeOf(column);
  switch (type) {
    case 'integer':
      return /^[1-9]\d{0,18}$/.test(text) ? text : rounded(leadingNumber(text), 0);
    case 'decimal':
      return rounded(leadingNumber(text), scaleOf(column));
    case 'real':
      return String(Number(leadingNumber(text)));
    case 'date':
    case 'datetime':
      return (readMoment(text)?.moment ?? ZERO_MOMENT).slice(0, type === 'date' ? 10 : 19);
    case 'time':
      return readTime(text) ?? '00:00:00';
    default:
      if (column.members) return membersIn(column.type === 'set', column.members, text, isNumber);
      return column.type === 'char' ? text.replace(/(?<! ) +$/, '') : text;
  }
}

/** What a column that cannot be NULL gets, if it has no default. */
export function emptyValue(column: ColumnNote): string {
  return storedValue(column, column.type === 'enum' ? '1' : '', true);
}

function membersIn(isSet: boolean, members: readonly string[], text: string, isNumber: boolean): string {
  if (!isNumber && members.includes(text)) return text;
  const keyFor = (each: string): string => changeLetters('fold', each).trimEnd();
  const wanted = isNumber ? [] : (isSet ? text.split(',') : [text]).map(keyFor);
  const named = members.filter((member) => wanted.includes(keyFor(member)));
  if (named.length > 0 || !/^\d+$/.test(text)) return named.join();
  return members
    .filter((_, index) => (isSet ? (BigInt(text) >> BigInt(index)) & 1n : index + 1 === Number(text)))
    .join();
}

function memberFor(target: Target, members: readonly string[], term: Term): string {
  const isNumber = isNumeric(term);
  const cases = members.map(
    (member, index) =>
      `when ${isNumber ? index + 1 : keyOf(target, textConstant(target, member))} then ${quoteText(target, member)}`,
  );
  return reuse(target, isNumber ? toInteger(target, term) : toText(target, term), (sql) => {
    const key = isNumber ? sql : keyOf(target, { sql, type: 'text' });
    return `case ${key} ${cases.join(' ')} else substr(cast(${sql} as text), 1, 0) end`;
  });
}
