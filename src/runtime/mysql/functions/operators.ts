// Conditions, and the functions that choose between values.

import { type Target, quoteText, reuse } from '../target.js';
import { comparable, compare, folded } from '../terms/compare.js';
import { toText, toTruth, unify } from '../terms/convert.js';
import { NULL, type Term, asInteger, asTruth, isNumeric, mindsCase, shapeOf } from '../terms/term.js';
import { refuse } from '../untranslatable.js';
import { type Definition, type Definitions, MANY, constantOf } from './definition.js';
import { forSqlite } from './regexp.js';

/** Up to this many texts are each looked for in an index. */
const SHORT_LIST = 4;

const comparison = (operator: string): Definition => [
  2,
  2,
  (target, left, right) => asTruth(compare(target, operator, left, right)),
];
const logic = (word: string): Definition => [2, 2, (target, left, right) => joinedBy(target, word, left, right)];

export const OPERATORS: Definitions = {
  ...Object.fromEntries(['=', '<>', '<', '<=', '>', '>='].map((operator) => [operator, comparison(operator)])),
  '<=>': comparison('is not distinct from'),
  and: logic('and'),
  or: logic('or'),
  // Between values, and not conditions, its author meant what it is everywhere else.
  '||': [
    2,
    2,
    (target, left, right) =>
      left.type === 'truth' && right.type === 'truth'
        ? joinedBy(target, 'or', left, right)
        : refuse('"||" between values', 'foreign'),
  ],
  xor: [2, 2, (target, left, right) => asTruth(`(not ${toTruth(target, left)}) <> (not ${toTruth(target, right)})`)],
  not: [1, 1, (target, operand) => asTruth(`not ${toTruth(target, operand)}`)],
  true: [0, 0, () => ({ sql: 'true', type: 'truth', constant: '1' })],
  false: [0, 0, () => ({ sql: 'false', type: 'truth', constant: '0' })],
  isnull: [1, 1, (_, { sql, stored }) => asTruth(`${stored?.sql ?? sql} is null`)],
  between: [
    3,
    3,
    (target, ...terms) => {
      const [value, low, high] = comparable(target, terms);
      return asTruth(`${value} between ${low} and ${high}`);
    },
  ],
  in: [2, MANY, isAmong],
  like: [3, 3, like],
  regexp: [2, 2, matches],
  binary: [
    1,
    1,
    (target, term) => ({ sql: toText(target, term), type: 'text', isBinary: true, constant: term.constant }),
  ],
  'if case': [3, MANY, choose],
  ifnull: [2, 2, coalesce],
  coalesce: [1, MANY, coalesce],
  nullif: [2, 2, (target, left, right) => choose(target, asTruth(compare(target, '=', left, right)), NULL, left)],
  greatest: [2, MANY, (target, ...terms) => extreme(target, '>=', terms)],
  least: [2, MANY, (target, ...terms) => extreme(target, '<=', terms)],
  strcmp: [
    2,
    2,
    (target, ...terms) => {
      const [left, right] = comparable(
        target,
        terms.map((term) => ({ sql: toText(target, term), type: 'text', isBinary: mindsCase(term) })),
      );
      return asInteger(
        `case when ${left} < ${right} then -1 when ${left} = ${right} then 0 when ${left} > ${right} then 1 end`,
      );
    },
  ],
  field: [
    2,
    MANY,
    (target, ...terms) => {
      const [value, ...list] = comparable(target, terms);
      return asInteger(
        `case ${value} ${list.map((each, index) => `when ${each} then ${index + 1}`).join(' ')} else 0 end`,
      );
    },
  ],
};

/** A long chain gets one pair of brackets, as SQLite's parser has no room for many. */
function joinedBy(target: Target, word: string, left: Term, right: Term): Term {
  const first = left.operator === word ? left.sql.slice(1, -1) : toTruth(target, left);
  return { ...asTruth(`${first} ${word} ${toTruth(target, right)}`), operator: word };
}

function isAmong(target: Target, value: Term, ...list: Term[]): Term {
  const isMixed = list.some(isNumeric) && !list.every(isNumeric) && !isNumeric(value);
  if (isMixed || (value.type === 'text' && list.length <= SHORT_LIST))
    return asTruth(list.map((each) => `(${compare(target, '=', value, each)})`).join(' or '));
  const [key, ...keys] = comparable(target, [value, ...list]);
  return asTruth(`${key} in (${keys.join(', ')})`);
}

function like(target: Target, value: Term, pattern: Term, { constant: escape = '' }: Term): Term {
  const isExact = mindsCase(value, pattern);
  if (isExact && target.isSqlite) {
    const glob = constantOf(pattern, 'On SQLite, the pattern of a "like" that minds case').replace(
      escape === '\\' ? /\\?[^]/g : /[^]/g,
      (part) => (part === '%' ? '*' : part === '_' ? '?' : part.slice(-1).replace(/[*?[]/, '[$&]')),
    );
    if (escape !== '\\') refuse('On SQLite, "escape" in a "like" that minds case');
    return asTruth(`${toText(target, value)} glob ${quoteText(target, glob)}`);
  }
  // MySQL takes an escape at the very end for itself.
  const endsInEscape = escape !== '' && pattern.constant?.replaceAll(escape + escape, '').endsWith(escape);
  const whole = endsInEscape ? { ...pattern, constant: pattern.constant + escape } : pattern;
  const escapeSql = folded(target, { sql: '', type: 'text', constant: escape || '\\' }, isExact);
  return asTruth(`${folded(target, value, isExact)} like ${folded(target, whole, isExact)} escape ${escapeSql}`);
}

function matches(target: Target, value: Term, pattern: Term): Term {
  const [text, isExact] = [toText(target, value), mindsCase(value, pattern)];
  if (!target.isSqlite) return asTruth(`${text} ${isExact ? '~' : '~*'} ${toText(target, pattern)}`);
  if (pattern.constant === undefined)
    return asTruth(`${isExact ? 'regexp' : 'regexpi'}(${toText(target, pattern)}, ${text})`);
  return asTruth(`${text} regexp ${quoteText(target, forSqlite(pattern.constant, isExact))}`);
}

/** Tests and their results in turn, and last the result if none holds. */
function choose(target: Target, ...terms: Term[]): Term {
  const results = unify(
    target,
    terms.filter((_, index) => index % 2 === 1 || index === terms.length - 1),
  );
  const otherwise = results.pop() ?? NULL;
  const branches = results.map(({ sql }, index) => `when ${toTruth(target, terms[index * 2] ?? NULL)} then ${sql}`);
  return { ...otherwise, sql: `case ${branches.join(' ')} else ${otherwise.sql} end` };
}

function coalesce(target: Target, ...terms: Term[]): Term {
  const values = unify(target, [...terms, ...(terms.length === 1 ? [NULL] : [])]);
  return { ...shapeOf(values[0] ?? NULL), sql: `coalesce(${values.map(({ sql }) => sql).join(', ')})` };
}

function extreme(target: Target, operator: string, terms: readonly Term[]): Term {
  return unify(target, terms).reduce((best, next) => ({
    ...best,
    sql: reuse(target, best.sql, (one) =>
      reuse(target, next.sql, (other) => {
        const test = compare(target, operator, { ...best, sql: one }, { ...next, sql: other });
        return `case (${test}) when true then ${one} when false then ${other} end`;
      }),
    ),
  }));
}
