import { hex } from '../../../text/bytes.js';
import { fromPort, toPort } from '../../ports/charset.js';
import { type Target, position, quoteText, reuse } from '../target.js';
import { folded } from '../terms/compare.js';
import { encodingOf, toCount, toInteger, toText } from '../terms/convert.js';
import { type Change, byCharacter, changeLetters, withLettersChanged } from '../terms/letters.js';
import {
  NULL,
  type Term,
  asInteger,
  asText,
  isNumeric,
  mindsCase,
  numberConstant,
  textConstant,
} from '../terms/term.js';
import { refuse } from '../untranslatable.js';
import { type Definition, type Definitions, MANY, constantOf } from './definition.js';

const recased = (change: Change): Definition => [
  1,
  1,
  (target, term) =>
    term.constant === undefined
      ? madeOf([term], withLettersChanged(target, change, toText(target, term)))
      : textConstant(target, changeLetters(change, term.constant)),
];

const own = (name: string): Definition => [1, 1, (target, term) => madeOf([term], `${name}(${toText(target, term)})`)];

export const TEXT: Definitions = {
  concat: [
    1,
    MANY,
    (target, ...terms) =>
      terms.every(({ constant, isBinary }) => constant !== undefined && !isBinary)
        ? textConstant(target, terms.map(({ constant }) => constant).join(''))
        : madeOf(terms, `(${terms.map((term) => toText(target, term)).join(' || ')})`),
  ],
  // SQLite's own leaves out blank texts too.
  concat_ws: [
    2,
    MANY,
    (target, separator, ...terms) => {
      const glue = toText(target, separator);
      const parts = terms.map((term) => `coalesce(${glue} || ${toText(target, term)}, '')`);
      return madeOf(terms, `substr(${parts.join(' || ')}, length(${glue}) + 1)`);
    },
  ],
  'upper ucase': recased('upper'),
  'lower lcase': recased('lower'),
  ltrim: own('ltrim'),
  rtrim: own('rtrim'),
  reverse: own('reverse'),
  trim: [3, 3, trim],
  'length octet_length': [
    1,
    1,
    (target, term) => {
      const isInBytes = target.charset === 'utf-8';
      return asInteger(
        term.type === 'blob'
          ? `length(${term.sql})`
          : `${isInBytes ? 'octet_length' : 'length'}(${toText(target, term)})`,
      );
    },
  ],
  'char_length character_length': [1, 1, (target, term) => asInteger(`length(${toText(target, term)})`)],
  left: [
    2,
    2,
    (target, term, count) => madeOf([term], `substr(${toText(target, term)}, 1, ${notNegative(target, count)})`),
  ],
  right: [
    2,
    2,
    (target, term, count) => {
      const [text, length] = [toText(target, term), notNegative(target, count)];
      return madeOf([term], target.isSqlite ? `substr(${text}, -${length}, ${length})` : `right(${text}, ${length})`);
    },
  ],
  'substring mid': [2, 3, substring],
  substring_index: [3, 3, substringIndex],
  locate: [2, 3, locate],
  instr: [2, 2, (target, whole, part) => locate(target, part, whole)],
  replace: [
    3,
    3,
    (target, ...terms) => madeOf(terms, `replace(${terms.map((term) => toText(target, term)).join(', ')})`),
  ],
  insert: [
    4,
    4,
    (target, term, start, count, part) => {
      const [from, length] = [toCount(target, start), toCount(target, count)];
      const write = (text: string): string =>
        `case when ${from} not between 1 and length(${text}) then ${text} else substr(${text}, 1, ${from} - 1) || ${toText(target, part)} || substr(${text}, ${from} + ${length}) end`;
      return madeOf([term], reuse(target, toText(target, term), write));
    },
  ],
  repeat: [
    2,
    2,
    (target, term, count) => madeOf([term], repeated(target, toText(target, term), notNegative(target, count))),
  ],
  space: [1, 1, (target, count) => asText(repeated(target, "' '", notNegative(target, count)))],
  lpad: [3, 3, (target, ...terms) => pad(target, 'lpad', terms)],
  rpad: [3, 3, (target, ...terms) => pad(target, 'rpad', terms)],
  find_in_set: [2, 2, findInSet],
  elt: [
    2,
    MANY,
    (target, index, ...terms) => {
      const cases = terms.map((term, place) => `when ${place + 1} then ${toText(target, term)}`);
      return madeOf(terms, `case ${toInteger(target, index)} ${cases.join(' ')} end`);
    },
  ],
  ascii: [
    1,
    1,
    (target, term) => {
      const text = toText(target, term);
      return asInteger(target.isSqlite ? `ifnull(unicode(${text}), length(${text}))` : `ascii(${text})`);
    },
  ],
  char: [
    1,
    MANY,
    (target, ...terms) =>
      asText(`(${terms.map((term) => `${target.isSqlite ? 'char' : 'chr'}(${toCount(target, term)})`).join(' || ')})`),
  ],
  hex: [
    1,
    1,
    (target, term) => {
      if (!isNumeric(term)) return asText(hexOf(target, term));
      const number = toInteger(target, term);
      return asText(
        target.isSqlite
          ? `iif(${number} is null, null, printf('%X', ${number}))`
          : `upper(to_hex(cast(${number} as bigint)))`,
      );
    },
  ],
};

/** The bytes that a value has in the site's character set. */
export function hexOf(target: Target, term: Term): string {
  if (term.constant !== undefined)
    return `'${fromPort(term.constant, target.charset).replace(/[^]/g, hex).toUpperCase()}'`;
  const value = term.type === 'blob' ? term.sql : toText(target, term);
  if (!target.isSqlite)
    return `upper(encode(${term.type === 'blob' ? value : `convert_to(${value}, '${encodingOf(target)}')`}, 'hex'))`;
  const windows = quoteText(
    target,
    toPort(String.fromCharCode(...Array.from({ length: 32 }, (_, index) => 0x80 + index)), target.charset),
  );
  const byte = (letter: string): string =>
    `printf('%02X', ifnull(127 + nullif(instr(${windows}, ${letter}), 0), unicode(${letter})))`;
  const isAsStored = term.type === 'blob' || target.charset === 'utf-8';
  return reuse(
    target,
    value,
    (each) =>
      `iif(length(${each}), ${isAsStored ? `hex(${each})` : byCharacter(target, each, byte)}, substr(${each} || '', 1, 0))`,
  );
}

/** A text minds case if one that it was made of does. */
function madeOf(terms: readonly Term[], sql: string): Term {
  return { sql, type: 'text', isBinary: mindsCase(...terms) };
}

function notNegative(target: Target, term: Term): string {
  const count = toCount(target, term);
  if (/^\d+$/.test(count)) return count;
  return target.isSqlite
    ? `max(${count}, 0)`
    : reuse(target, count, (each) => `case when ${each} < 0 then 0 else ${each} end`);
}

/** Not SQLite's `replicate`, which takes memory outside the limit. */
function repeated({ isSqlite }: Target, text: string, count: string): string {
  return isSqlite ? `replace(substr(hex(zeroblob(${count})), 1, ${count}), '0', ${text})` : `repeat(${text}, ${count})`;
}

function trim(target: Target, term: Term, { constant: side }: Term, part: Term): Term {
  const removed = constantOf(part, 'What "trim" removes');
  if (removed.length > 1) refuse('A "trim" of several characters');
  const name = side === 'leading' ? 'ltrim' : side === 'trailing' ? 'rtrim' : target.isSqlite ? 'trim' : 'btrim';
  return madeOf([term], `${name}(${toText(target, term)}, ${quoteText(target, removed)})`);
}

function substring(target: Target, term: Term, start: Term, count?: Term): Term {
  const [text, from] = [toText(target, term), toCount(target, start)];
  const length = count ? `, ${notNegative(target, count)}` : '';
  if (/^[1-9]\d*$/.test(from)) return madeOf([term], `substr(${text}, ${from}${length})`);
  const write = (each: string, at: string): string =>
    `substr(${each}, case when ${at} = 0 or -${at} > length(${each}) then length(${each}) + 1 when ${at} < 0 then length(${each}) + ${at} + 1 else ${at} end${length})`;
  return madeOf(
    [term],
    reuse(target, text, (each) => reuse(target, from, (at) => write(each, at))),
  );
}

function substringIndex(target: Target, term: Term, separator: Term, countTerm: Term): Term {
  const count = Math.trunc(Number(constantOf(countTerm, 'The count of "substring_index"'))) || 0;
  const turn = (sql: string): string => (count < 0 ? `reverse(${sql})` : sql);
  const [text, glue] = [turn(toText(target, term)), turn(toText(target, separator))];
  if (!target.isSqlite)
    return madeOf([term], turn(`array_to_string((string_to_array(${text}, ${glue}))[1:${Math.abs(count)}], ${glue})`));
  // `stop` is the end of the last separator that has been found.
  const walk = target.alias();
  const next = `stop + instr(substr(whole, stop + 1) || ${glue}, ${glue}) + length(${glue}) - 1`;
  const steps = `select ${text}, 0, 0 union all select whole, ${next}, n + 1 from ${walk} where n < ${Math.abs(count)} and stop <= length(whole)`;
  const sql = `(with recursive ${walk}(whole, stop, n) as (${steps}) select substr(whole, 1, max(stop - length(${glue}), 0)) from ${walk} order by n desc limit 1)`;
  return madeOf([term], turn(sql));
}

function locate(target: Target, part: Term, whole: Term, start: Term = numberConstant(1)): Term {
  const isExact = mindsCase(part, whole);
  const [text, wanted, from] = [folded(target, whole, isExact), folded(target, part, isExact), toCount(target, start)];
  if (from === '1') return asInteger(position(target, text, wanted));
  const found = position(target, `substr(${text}, ${from})`, wanted);
  return asInteger(
    reuse(
      target,
      found,
      (at) => `case when ${at} = 0 or (${from} < 1 and ${at} > 0) then 0 else ${at} + ${from} - 1 end`,
    ),
  );
}

function pad(target: Target, name: 'lpad' | 'rpad', terms: readonly Term[]): Term {
  const [term = NULL, count = NULL, filler = NULL] = terms;
  const [text, fill, length] = [toText(target, term), toText(target, filler), toCount(target, count)];
  const write = (each: string): string => {
    const padding = `substr(${repeated(target, fill, length)}, 1, max(${length} - length(${each}), 0))`;
    return `substr(${name === 'lpad' ? `${padding} || ${each}` : `${each} || ${padding}`}, 1, ${length})`;
  };
  const sql = target.isSqlite ? reuse(target, text, write) : `${name}(${text}, ${length}, ${fill})`;
  return madeOf(terms, /^\d+$/.test(length) ? sql : `case when ${length} >= 0 then ${sql} end`);
}

/** Counts the commas up to the item. */
function findInSet(target: Target, item: Term, list: Term): Term {
  const isExact = mindsCase(item, list);
  const write = (items: string, wanted: string): string => {
    const before = `substr(',' || ${items}, 1, ${position(target, `',' || ${items} || ','`, `',' || ${wanted} || ','`)})`;
    const isPossible = `cast(${items} <> '' and ${position(target, wanted, "','")} = 0 as integer)`;
    return `((length(${before}) - length(replace(${before}, ',', ''))) * ${isPossible})`;
  };
  return asInteger(
    reuse(target, folded(target, list, isExact), (items) =>
      reuse(target, folded(target, item, isExact), (wanted) => write(items, wanted)),
    ),
  );
}
