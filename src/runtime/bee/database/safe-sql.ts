// The old server pasted text into SQL. Here a visitor's text is marked, so the scanner sees no quote in it, and can tell
// where in the author's SQL it has landed.

import { lowerAscii } from '../../../text/bytes.js';
import { hasMarks, mark, plain } from '../../../text/marks.js';
import { type SqlEngine, type SqlPiece, scanSql } from '../../ports/index.js';
import { quote } from '../../core/problem.js';
import { Failure } from '../platform/command.js';

export const DATA = /[^\0-\xff]+/g;
export const DECIMAL = /^\s*[-+]?(\d+(\.\d*)?|\.\d+)\s*$/;

/** A visitor's text and the letters that touch it are one word. */
const WORD_OR_SIGN = /[\w$.@\x80-\uffff]+|\s+|[^]/g;
const SORT_NAME = /^(?!(and|or|not|case|binary|all|distinct|select|union|having|limit)$)[a-z_]\w*(\.[a-z_]\w*)?$/i;
const DIRECTION = /(^|\s+)(asc|desc)$/i;
const ENDS_SORTING =
  /^(limit|offset|fetch|having|window|union|intersect|except|for|into|procedure|separator|select|on|rows|range|returning)$/;
/** After anything else, a number's sign would be an operator. */
const BEFORE_VALUE =
  /^([^\w\x80-\xff)'"`\]]|select|distinct|where|on|having|and|or|xor|not|between|case|when|then|else|by|limit|offset|interval|like|div|mod|default|from|for)$/;
/** These run a string as SQL. */
const RUNS_STRINGS = /^(prepare|execute|do)$/;

interface Token {
  readonly kind: SqlPiece['kind'] | 'space';
  readonly text: string;
}

/** The statement as a whole, or what a pair of brackets holds. */
interface Level {
  /** The word before the bracket. */
  readonly opener: string;
  /** Whether it holds the argument of a function that is a key of a sort, as in `order by lower(Name)`. */
  readonly isSortArgument: boolean;
  isSorting: boolean;
}

/** What is around a visitor's text. */
interface Place {
  /** The two tokens before it, in lower case and nearest first, and the one after. */
  readonly before: readonly string[];
  readonly after: string;
  readonly level: Level;
}

/**
 * The same statement, with a visitor's text escaped inside quotes. Outside them it must be a number, or in a sort a name.
 * The result can be checked again, and does not change.
 */
export function safeSql(sql: string, dialect: SqlEngine): string {
  if (!hasMarks(sql)) return sql;
  const tokens = tokensOf(sql, dialect);
  const outer: Level[] = [];
  let level: Level = { opener: '', isSortArgument: false, isSorting: false };
  let before: readonly string[] = [];
  let [first, isInOptionalCode] = ['', false];
  let result = '';
  for (const [index, token] of tokens.entries()) {
    const { kind, text } = token;
    if (kind === 'space' || kind === 'comment') {
      // PostgreSQL nests comments, and so would not end this one where we do.
      if (dialect === 'postgres' && /^\/\*[^]*\/\*/.test(text)) throw misplaced('in SQL that nests comments');
      result += hasMarks(text) ? ' ' : text;
      continue;
    }
    if (!hasMarks(text)) result += text;
    else if (isInOptionalCode) throw misplaced('between /*! and */');
    else if (RUNS_STRINGS.test(first)) throw misplaced(`in a statement that starts with ${quote(first)}`);
    else result += madeSafe(token, dialect, { before, after: nextAfter(tokens, index), level }, result.slice(-1));

    const word = kind === 'code' ? lowerAscii(plain(text)) : text.charAt(0);
    const [last = '', earlier = ''] = before;
    first ||= word;
    // To a server that is older than the comment asks for, even a quoted `*/` ends it.
    if (earlier + last === '/*' && (word === '!' || word === 'm')) isInOptionalCode = true;
    if (last + word === '*/') isInOptionalCode = false;
    if (word === '(') {
      outer.push(level);
      level = { opener: last, isSortArgument: level.isSorting && startsItem(earlier), isSorting: false };
    } else if (word === ')') level = outer.pop() ?? level;
    else if (word === 'by') level.isSorting = last === 'order' || last === 'group';
    else if (ENDS_SORTING.test(word) && !hasMarks(text)) level.isSorting = false;
    before = [word, last];
  }
  return result;
}

/**
 * SQLite takes a string for the name of a table or a column where no value can stand. A plus sign changes no value, and
 * is a syntax error before a name.
 */
export function withStringsAsValues(safe: string): string {
  if (!hasMarks(safe)) return safe;
  return tokensOf(safe, 'sqlite')
    .map(({ kind, text }, index, tokens) =>
      kind === 'string' && hasMarks(text) && !/^x$/i.test(tokens[index - 1]?.text ?? '') ? `+${text}` : text,
    )
    .join('');
}

function tokensOf(sql: string, dialect: SqlEngine): Token[] {
  const tokens: Token[] = [];
  for (const { kind, text } of scanSql(sql, dialect)) {
    const last = tokens.at(-1);
    if (kind === 'code')
      for (const word of text.match(WORD_OR_SIGN) ?? [])
        tokens.push({ kind: /^[ \t-\r]/.test(word) ? 'space' : kind, text: word });
    // A doubled quote makes two pieces in a row.
    else if (kind !== 'comment' && last?.kind === kind && last.text.endsWith(text.charAt(0)))
      tokens[tokens.length - 1] = { kind, text: last.text + text };
    else tokens.push({ kind, text });
  }
  return tokens;
}

function nextAfter(tokens: readonly Token[], index: number): string {
  let next = index + 1;
  while (tokens[next]?.kind === 'space' || tokens[next]?.kind === 'comment') next++;
  return tokens[next]?.text ?? '';
}

function madeSafe({ kind, text }: Token, dialect: SqlEngine, place: Place, lastCharacter: string): string {
  if (kind === 'string') return inLiteral(text, dialect);
  // BEE's pages were written for MySQL, where this is a string. As a name, it would let a visitor choose a column.
  if (kind === 'name' && /^"[^]*"$/.test(text))
    return inLiteral(`'${text.slice(1, -1).replaceAll('""', '"').replaceAll("'", "''")}'`, dialect);
  const bytes = plain(text);
  if (kind === 'name' ? isSortKey(place) && /^.[\w ]+.$/.test(bytes) : sorts(bytes, place)) return bytes.trim();
  if (kind === 'code' && isNumbers(bytes, place)) {
    const number = bytes.trim();
    // Two minus signs start a comment, and PostgreSQL would take a sign as part of the operator before it.
    return /^[-+]/.test(number) && /[^\s(,=<>]/.test(lastCharacter) ? `(${number})` : number;
  }
  throw new Failure(
    `${quote(bytes)} is a visitor's text. Outside quotes it must be a number, or after "order by" or "group by" a name.`,
  );
}

/** Several are allowed only where their count does not change what the statement does. */
function isNumbers(bytes: string, { before: [last = ''], after, level }: Place): boolean {
  const items = bytes.split(',');
  if (!items.every((item) => DECIMAL.test(item)) || (/^\s*[-+]/.test(bytes) && !BEFORE_VALUE.test(last))) return false;
  if (items.length === 1 || (last === 'limit' && items.length === 2)) return true;
  return /^(in|field)$/.test(level.opener) && /^[(,]$/.test(last) && /^[,)]$/.test(after);
}

/** Whether it is whole keys of a sort, or the direction of the key before it and then any more. */
function sorts(bytes: string, place: Place): boolean {
  const { before, after, level } = place;
  if (level.isSortArgument) return isSortKey(place) && SORT_NAME.test(bytes.trim());
  if (!level.isSorting || /^[('"`.]/.test(after)) return false;
  return bytes.split(',').every((item, index) => {
    const key = item.trim().replace(DIRECTION, '');
    if (index === 0 && !startsItem(before[0]))
      return key === '' && item.trim() !== '' && !BEFORE_VALUE.test(before[0] ?? '');
    return SORT_NAME.test(key) || /^\d+$/.test(key);
  });
}

function isSortKey({ before: [last = ''], after, level }: Place): boolean {
  if (level.isSortArgument) return last === '(' && after === ')';
  return level.isSorting && (startsItem(last) || last.endsWith('.')) && !/^[(.]/.test(after);
}

function startsItem(last: string | undefined): boolean {
  return last === 'by' || last === ',';
}

function inLiteral(literal: string, dialect: SqlEngine): string {
  const hasEscapes = dialect === 'mysql' || /^e/i.test(literal);
  const closer = literal.startsWith('"') ? '"' : "'";
  if (literal.startsWith('$')) throw misplaced('between dollar quotes');
  if (hasEscapes && /\\[^\0-\xff]/.test(literal.replace(/\\[\0-\xff]/g, ''))) throw misplaced('after a backslash');
  if (dialect !== 'mysql' && plain(literal).includes('\0')) throw new Failure('A value in the SQL has a NUL byte.');
  const quoted = literal.replaceAll(mark(closer), closer + closer);
  return hasEscapes ? quoted.replaceAll(mark('\\'), '\\\\').replaceAll(mark('\0'), '\\0') : quoted;
}

function misplaced(where: string): Failure {
  return new Failure(`A visitor's text cannot stand ${where}.`);
}
