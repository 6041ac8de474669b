import { hex, lowerAscii, upperAscii } from '../../text/bytes.js';
import type { PageContext } from '../core/page.js';
import { type Captures, boundsOf } from '../regex/pattern.js';
import { compileComputed } from '../ssi/computed-pattern.js';
import { inPieces } from '../ssi/pieces.js';
import { badPattern } from '../ssi/problems.js';
import { percentDecode } from '../../text/urls.js';

/** In both of Apache's syntaxes `.` matches a line feed, `$` only the very end, and groups may share a name. */
export const PATTERN_FLAGS = 'sDJ';

const INT64 = 2n ** 63n;

/**
 * Compares the 64-bit integers with which two texts start, and gives -1, 0 or 1.
 * @builtin pure
 */
export function compareIntegers(left: string, right: string): number {
  return Math.sign(Number(leadingInteger(left) - leadingInteger(right)));
}

/** @builtin pure */
export function isOneOf(text: string, ...list: readonly string[]): boolean {
  return list.includes(text);
}

/**
 * `-T`: whether the text is anything but empty, `0`, `off`, `false` or `no`.
 * @builtin pure
 */
export function meansTrue(text: string): boolean {
  return !/^(|0|off|false|no)$/i.test(text);
}

/**
 * The text with its ASCII letters in lower case.
 * @builtin pure
 */
export function toLower(text: string): string {
  return inPieces(text, lowerAscii);
}

/**
 * The text with its ASCII letters in upper case.
 * @builtin pure
 */
export function toUpper(text: string): string {
  return inPieces(text, upperAscii);
}

/**
 * `unescape()`, which keeps `%2F`, and gives nothing for a bad escape or `%00`.
 * @builtin pure
 */
export function unescapePath(text: string): string {
  if (/%(?![\da-f]{2})|%00/i.test(text)) return '';
  const decode = (piece: string): string => percentDecode(piece.replace(/%(?=2f)/gi, '%25'));
  return inPieces(text, decode, (offset) => text.indexOf('%', offset));
}

/** @builtin pure */
export function escapeLdap(text: string): string {
  return inPieces(text, (piece) => piece.replace(/[^ -~]|["()*+,;<>\\]/g, (byte) => `\\${hex(byte)}`));
}

/**
 * The legacy `&&` while a pattern is still to run: both sides are evaluated.
 * @builtin pure
 */
export function both(left: boolean, right: boolean): boolean {
  return left && right;
}

/**
 * The legacy `||` while a pattern is still to run.
 * @builtin pure
 */
export function either(left: boolean, right: boolean): boolean {
  return left || right;
}

/**
 * A legacy match with a computed pattern. One that is not valid matches nothing.
 * @builtin acts
 */
export function matchComputed(page: PageContext, subject: string, source: string, place: string): Captures | undefined {
  const pattern = compileComputed(page, source, PATTERN_FLAGS);
  if (!(pattern instanceof Error)) return pattern.exec(subject, boundsOf(page, place)) ?? undefined;
  page.report({ ...badPattern(source, pattern), severity: 'warning' }, place);
  return undefined;
}

function leadingInteger(text: string): bigint {
  // Twenty digits are past the range already.
  const [, sign = '', digits = '0'] = /^[\t-\r ]*([+-]?)0*(\d{1,20})/.exec(text) ?? [];
  const value = BigInt(sign + digits);
  return value >= INT64 ? INT64 - 1n : value < -INT64 ? -INT64 : value;
}
