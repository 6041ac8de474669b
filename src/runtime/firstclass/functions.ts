import { decodeUtf8, hex, lowerAscii, upperAscii } from '../../text/bytes.js';
import type { PageContext } from '../core/page.js';
import { Overrun, pastLimit } from '../core/problem.js';
import type { Pattern } from '../regex/match.js';
import { find } from '../../text/search.js';
import { inPieces } from '../ssi/pieces.js';
import { percentEncode } from '../../text/urls.js';
import { entriesOf, hasDisputedBase, hasMoreEntries } from './enumeration.js';
import { configuration } from './settings.js';

/**
 * Puts a backslash before each quote, apostrophe, backslash, carriage return and line feed, and before each character
 * given to `#config escapechars`.
 *
 * @builtin state
 * @name escape
 * @basis documented; that a line feed stays a line feed is inferred
 * @example @escape('o\'clock') => o\'clock
 */
export function escape(page: PageContext, text: string): string {
  const reserved = `'"\\\r\n${page.state(configuration).escapechars}`;
  const marks = new RegExp(`[${[...new Set(reserved)].map((byte) => `\\x${hex(byte)}`).join('')}]`, 'g');
  return inPieces(text, (piece) => piece.replace(marks, '\\$&'));
}

/**
 * The position of the first occurrence of `key`, counted from 0, or -1. The key may be a pattern.
 *
 * @builtin pure
 * @name indexof
 * @basis documented; 0 for an empty key is inferred
 * @example @indexof('banana', 'na') => 2
 * @example @indexof('room 42', '/[0-9]+/') => 5
 * @example @indexof('banana', 'N') => -1
 */
export function indexOf(text: string, key: string | Pattern): number {
  return typeof key === 'string' ? find(text, key) : (key.exec(text)?.index ?? -1);
}

/**
 * The length in bytes.
 *
 * @builtin pure
 * @name length
 * @basis documented
 * @example @length('pear') => 4
 */
export function length(text: string): number {
  return text.length;
}

/**
 * The entry of `items` that has the given number, or nothing. Entries are separated by semicolons, or by commas if
 * there is no semicolon. Each is numbered one more than the one before, unless it is written `label=N`.
 *
 * @builtin pure
 * @name list
 * @basis documented; the first entry's number and the commas are inferred
 * @example @list('red;green;blue', 1) => green
 * @example @list('low=10;mid;top=20', 11) => mid
 */
export function list(items: string, number: number, base?: number): string {
  let current = (base ?? (hasDisputedBase(items) ? 1 : 0)) - 1;
  for (const entry of entriesOf(items)) {
    current = entry.number ?? current + 1;
    if (current === number) return entry.label;
  }
  return '';
}

/**
 * The items of a `@list`, which could be more than `limits.arrayElements`.
 * @builtin state
 */
export function boundedList(page: PageContext, items: string, place: string): string {
  const { arrayElements } = page.world.settings.limits;
  if (hasMoreEntries(items, arrayElements))
    throw new Overrun(pastLimit('arrayElements', arrayElements, 'entries in one list'), place);
  return items;
}

/**
 * The text in lower case. In UTF-8 only ASCII letters change; other text is taken as ISO-8859-1.
 *
 * @builtin pure
 * @name lower
 * @basis documented; the rule for UTF-8 is inferred
 * @example @lower('Route 9B') => route 9b
 */
export function lower(text: string): string {
  return swapLatin1(inPieces(text, lowerAscii), /[\xc0-\xd6\xd8-\xde]/g);
}

/**
 * A random integer from 0 to 32767.
 *
 * @builtin acts
 * @role draws
 * @name rand
 * @basis documented
 * @example @rand() % 5 < 5 => 1
 */
export function rand(page: PageContext): number {
  return Math.floor(page.random() * 32_768);
}

/**
 * The text before the first occurrence of `separator`, which may be a pattern, or all of it if there is none. If `text`
 * is a lone variable, what is returned and the separator are removed from that variable.
 *
 * @builtin pure
 * @name split
 * @basis documented; that an empty separator counts as absent is inferred
 * @example @split('x:y:z', ':') => x
 * @example @split('tea (green) or milk', '/ (.+)/') => tea
 */
export function split(text: string, separator: string | Pattern): string {
  return cut(text, separator)[0];
}

/**
 * `@split` of a lone variable, whose value is `text`. A constant of the server does not change.
 * @builtin gets sets
 */
export function splitVariable(page: PageContext, name: string, text: string, separator: string | Pattern): string {
  const [head, rest] = cut(text, separator);
  if (page.get(name) !== undefined) page.set(name, rest);
  return head;
}

/**
 * The bytes from position `start` to position `end`, both included and counted from 0. With no `end`, the rest.
 *
 * @builtin pure
 * @name substr
 * @basis documented; positions out of range are inferred
 * @example @substr('planet', 1, 4) => lane
 * @example @substr('planet', 3) => net
 */
export function substr(text: string, start: number, end: number = text.length): string {
  return text.slice(Math.max(start, 0), Math.max(end + 1, 0));
}

/**
 * The text in upper case, by the same rule as `@lower`.
 *
 * @builtin pure
 * @name upper
 * @basis documented; the rule for UTF-8 is inferred
 * @example @upper('Route 9b') => ROUTE 9B
 */
export function upper(text: string): string {
  return swapLatin1(inPieces(text, upperAscii), /[\xe0-\xf6\xf8-\xfe]/g);
}

/**
 * Percent-encodes every byte but letters, digits and `- _ . ! ~ * ' ( )`.
 *
 * @builtin pure
 * @role escapes
 * @name URLescape
 * @alias URLescpate
 * @basis documented; the exact set is inferred, and the alias is a misprint in the manual
 * @example @URLescape('row #7') => row%20%237
 */
export function urlEscape(text: string): string {
  return inPieces(text, (piece) => percentEncode(piece, /[^\w\-.!~*'()]/g));
}

function cut(text: string, separator: string | Pattern): [head: string, rest: string] {
  const found = typeof separator === 'string' ? separator : (separator.exec(text)?.[0] ?? '');
  const start = found === '' ? -1 : indexOf(text, separator);
  return start < 0 ? [text, ''] : [text.slice(0, start), text.slice(start + found.length)];
}

/** In ISO-8859-1 the two cases of a letter differ in one bit. Flipping it in UTF-8 would corrupt the text. */
function swapLatin1(text: string, letters: RegExp): string {
  return decodeUtf8(text) === undefined
    ? inPieces(text, (piece) => piece.replace(letters, (byte) => String.fromCharCode(byte.charCodeAt(0) ^ 32)))
    : text;
}
