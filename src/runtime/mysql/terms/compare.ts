// MySQL compares texts without case, accents or the spaces at their ends, and anything else as dates or numbers.

import { type Target, quoteText } from '../target.js';
import { ZERO_MOMENT, isInCalendar, readMoment } from './constants.js';
import { toMoment, toNumber, toText, toTime, withoutNoise } from './convert.js';
import { changeLetters, withLettersChanged } from './letters.js';
import { type Term, isDated, isTextual, mindsCase } from './term.js';

/** How many letters of a text narrow the search of an index. */
const INDEXED_LETTERS = 12;

export function compare(target: Target, operator: string, left: Term, right: Term): string {
  if (operator === '=' && right.stored && left.constant !== undefined) return compare(target, operator, right, left);
  if (
    target.isSqlite &&
    operator === '=' &&
    left.type === 'text' &&
    right.type === 'text' &&
    left.stored &&
    !mindsCase(left, right)
  ) {
    // SQLite can index no folded text, and a join without an index takes the product of its tables' sizes.
    if (right.stored && right.stored.table !== left.stored.table) return `${left.sql} = ${right.sql} collate nocase`;
    if (right.constant !== undefined)
      return `${indexRanges(target, left.sql, right.constant)} and ${keyOf(target, left)} = ${keyOf(target, right)}`;
  }
  return comparable(target, [left, right]).join(` ${operator} `);
}

/** SQL for each, which the engine compares as MySQL would compare the terms. */
export function comparable(target: Target, terms: readonly Term[]): string[] {
  const given = terms.filter(({ type }) => type !== 'null');
  if (given.some(({ type }) => type === 'any')) return terms.map(({ sql }) => sql);
  if (given.every(isTextual)) return terms.map((term) => textKey(target, term, mindsCase(...given)));
  if (given.some(isDated)) return onStoredDates(target, terms) ?? terms.map((term) => momentKey(target, term));
  if (given.some(({ type }) => type === 'time') && given.every((term) => term.type === 'time' || isTextual(term)))
    return terms.map((term) => toTime(target, term));
  // A column of whole numbers keeps its index beside '7'.
  return terms.map((term) =>
    /^\d{1,18}$/.test(term.constant ?? '') && isTextual(term)
      ? String(term.constant)
      : withoutNoise(target, toNumber(target, term)),
  );
}

/** What is equal for the values that MySQL takes for the same, and is in their order. */
export function keyOf(target: Target, term: Term): string {
  if (isTextual(term)) return term.type === 'blob' ? term.sql : textKey(target, term, mindsCase(term));
  return term.stored?.sql ?? withoutNoise(target, term);
}

/** For searches within a text, which keep its spaces. */
export function folded(target: Target, term: Term, isExact: boolean): string {
  if (isExact) return toText(target, term);
  if (term.constant !== undefined) return quoteText(target, changeLetters('fold', term.constant));
  return isTextual(term) || term.type === 'any'
    ? withLettersChanged(target, 'fold', toText(target, term))
    : toText(target, term);
}

function textKey(target: Target, term: Term, isExact: boolean): string {
  if (isExact) return `(${toText(target, term)} collate ${target.isSqlite ? 'binary' : '"C"'})`;
  if (term.constant === undefined) return `rtrim(${folded(target, term, false)})`;
  const key = quoteText(target, foldedConstant(term.constant));
  return target.isSqlite ? key : `(${key} collate "C")`;
}

function foldedConstant(text: string): string {
  return changeLetters('fold', text).replace(/(?<! ) +$/, '');
}

/** A text that is no date is compared as the date of zeros. */
function momentKey(target: Target, term: Term): string {
  return term.constant === undefined ? toMoment(target, term) : `'${readMoment(term.constant)?.moment ?? ZERO_MOMENT}'`;
}

/** A column beside constants, in a form that can use its index. */
function onStoredDates({ isSqlite }: Target, [column, ...others]: readonly Term[]): string[] | undefined {
  const moments = others.map(({ constant = '' }) => readMoment(constant)?.moment ?? '');
  if (!column?.stored || !isDated(column) || !moments.every(isInCalendar)) return undefined;
  // As text, a date comes before every time of its day.
  const write = (moment: string): string =>
    isSqlite ? `'${column.type === 'date' ? moment.replace(' 00:00:00', '') : moment}'` : `timestamp '${moment}'`;
  return [column.stored.sql, ...moments.map(write)];
}

/**
 * The stretches of an index that ignores the case of ASCII in which a text can be: where it is spelt in ASCII, and where
 * a start of it is followed by any other character.
 */
function indexRanges(target: Target, column: string, text: string): string {
  const key = foldedConstant(text);
  const start = /^[ -~]*/.exec(key.slice(0, INDEXED_LETTERS))?.[0] ?? '';
  const range = (low: string, high: string): string =>
    `${column} between ${quoteText(target, low)} and ${quoteText(target, high)}`;
  const accented = Array.from(start.matchAll(/[A-Z]/g), ({ index }) =>
    range(`${start.slice(0, index)}\x80`, `${start.slice(0, index)}\uffff`),
  );
  const ranges = [range(start, start === key ? `${start}!` : `${start}\u{10ffff}`), ...accented];
  // Without letters, an index of any collation serves.
  return `(${(accented.length > 0 ? ranges.map((each) => each.replace(column, () => `${column} collate nocase`)) : ranges).join(' or ')})`;
}
