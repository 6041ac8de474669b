import { fromBytes, lowerAscii, toBytes, upperAscii } from '../../../text/bytes.js';
import type { PageContext } from '../../core/page.js';
import { find, findLast, splitAt } from '../../../text/search.js';
import { TOO_LARGE, failure } from '../program/errors.js';
import { checkLength } from '../program/limits.js';

/** How many matches are held at once. Each takes far more memory than its bytes. */
const BATCH = 4096;

/**
 * The length of a text, in bytes.
 * @builtin pure
 * @signature Len(text As String) As Long
 * @basis inferred
 * @example Len("quay") => 4
 */
export function len(text: string): number {
  return text.length;
}

/**
 * The code of the first byte. An empty text is error 5.
 * @builtin throws
 * @signature Asc(text As String) As Long
 * @basis inferred
 * @example Asc("Az") => 65
 */
export function asc(text: string, place: string): number {
  if (text === '') throw failure(5, place);
  return text.charCodeAt(0);
}

/**
 * The byte with a code from 0 to 255.
 * @builtin throws
 * @signature Chr(code As Long) As String
 * @basis inferred
 * @example Chr(34) => "
 */
export function chr(code: number, place: string): string {
  if (code < 0 || code > 255) throw failure(5, place);
  return String.fromCharCode(code);
}

/**
 * That many spaces.
 * @builtin throws
 * @signature Space(count As Long) As String
 * @basis inferred
 * @example "[" & Space(2) & "]" => [  ]
 */
export function space(count: number, place: string): string {
  return repeat(count, ' ', place);
}

/**
 * The first character of a text, or the character with a code, that many times.
 * @builtin throws
 * @signature String(count As Long, character As String) As String
 * @basis inferred
 * @example String(3, "-+") & String(2, 42) => ---**
 */
export function repeat(count: number, character: string, place: string): string {
  if (count < 0 || character === '') throw failure(5, place);
  if (count > 2 ** 28) throw failure(7, place, TOO_LARGE);
  return character.charAt(0).repeat(count);
}

/**
 * @builtin throws
 * @signature String(count As Long, character As Long) As String
 */
export function repeatCode(count: number, code: number, place: string): string {
  return repeat(count, chr(code, place), place);
}

/**
 * The start of a text.
 * @builtin throws
 * @signature Left(text As String, count As Long) As String
 * @basis inferred
 * @example Left("harbour", 4) => harb
 */
export function left(text: string, count: number, place: string): string {
  if (count < 0) throw failure(5, place);
  return text.slice(0, count);
}

/**
 * The end of a text.
 * @builtin throws
 * @signature Right(text As String, count As Long) As String
 * @basis inferred
 * @example Right("harbour", 3) => our
 */
export function right(text: string, count: number, place: string): string {
  if (count < 0) throw failure(5, place);
  return count < text.length ? text.slice(text.length - count) : text;
}

/**
 * Part of a text, from a position counted from 1. With no count, all the rest.
 * @builtin throws
 * @signature Mid(text As String, start As Long, [count As Long]) As String
 * @basis inferred
 * @example Mid("harbour", 2, 3) & " " & Mid("harbour", 6) => arb ur
 */
export function mid(text: string, start: number, count: number | undefined, place: string): string {
  if (start < 1 || (count !== undefined && count < 0)) throw failure(5, place);
  return count === 1 ? text.charAt(start - 1) : text.slice(start - 1, count === undefined ? count : start - 1 + count);
}

/**
 * The position of the first match, at or after `start`, or else 0.
 * @builtin pure
 * @signature InStr(text As String, wanted As String) As Long
 * @basis inferred
 * @example InStr("tiller", "l") & InStr(4, "tiller", "l") & InStr("tiller", "x") => 340
 */
export function inStr(text: string, wanted: string): number {
  return text === '' ? 0 : find(text, wanted) + 1;
}

/**
 * @builtin throws
 * @signature InStr(start As Long, text As String, wanted As String) As Long
 */
export function inStrFrom(start: number, text: string, wanted: string, place: string): number {
  if (start < 1) throw failure(5, place);
  return start > text.length ? 0 : find(text, wanted, start - 1) + 1;
}

/**
 * The position of the last match, or 0.
 * @builtin pure
 * @signature InStrRev(text As String, wanted As String) As Long
 * @basis inferred
 * @example InStrRev("a.b.c", ".") => 4
 */
export function inStrRev(text: string, wanted: string): number {
  return wanted === '' ? text.length : findLast(text, wanted) + 1;
}

/**
 * With the letters a to z in upper case.
 * @builtin pure
 * @signature UCase(text As String) As String
 * @basis inferred
 * @example UCase("Pier 9b") => PIER 9B
 */
export function uCase(text: string): string {
  return inPieces(text, upperAscii);
}

/**
 * With the letters A to Z in lower case.
 * @builtin pure
 * @signature LCase(text As String) As String
 * @basis inferred
 * @example LCase("Pier 9B") => pier 9b
 */
export function lCase(text: string): string {
  return inPieces(text, lowerAscii);
}

/**
 * Without spaces at either end. Tabs and line ends stay.
 * @builtin pure
 * @signature Trim(text As String) As String
 * @basis inferred
 * @example "[" & Trim("  a b ") & "]" => [a b]
 */
export function trim(text: string): string {
  return lTrim(rTrim(text));
}

/**
 * Without spaces at the start.
 * @builtin pure
 * @signature LTrim(text As String) As String
 * @basis inferred
 * @example "[" & LTrim(" a ") & "]" => [a ]
 */
export function lTrim(text: string): string {
  return text.replace(/^ +/, '');
}

/**
 * Without spaces at the end.
 * @builtin pure
 * @signature RTrim(text As String) As String
 * @basis inferred
 * @example "[" & RTrim(" a ") & "]" => [ a]
 */
export function rTrim(text: string): string {
  let end = text.length;
  while (text.charAt(end - 1) === ' ') end--;
  return text.slice(0, end);
}

/**
 * The bytes in the opposite order.
 * @builtin pure
 * @signature StrReverse(text As String) As String
 * @basis inferred
 * @example StrReverse("moor") => room
 */
export function strReverse(text: string): string {
  return fromBytes(toBytes(text).reverse());
}

/**
 * Replaces every match, from the left. An empty `wanted` changes nothing.
 * @builtin throws
 * @signature Replace(text As String, wanted As String, replacement As String) As String
 * @basis inferred
 * @example Replace("1-2-3", "-", "$&") => 1$&2$&3
 */
export function replaceWithin(
  page: PageContext,
  text: string,
  wanted: string,
  replacement: string,
  place: string,
): string {
  const growth = replacement.length - wanted.length;
  const mayBeTooLong = text.length * (1 + growth) > page.world.settings.limits.stringBytes;
  if (wanted !== '' && mayBeTooLong) {
    let length = text.length;
    for (let at = find(text, wanted); at >= 0; at = find(text, wanted, at + wanted.length)) length += growth;
    checkLength(page, length, place);
  }
  return replace(text, wanted, replacement);
}

/** @builtin pure */
export function replace(text: string, wanted: string, replacement: string): string {
  if (wanted === '') return text;
  let result = '';
  for (let start = 0; ;) {
    const pieces = splitAt(text.slice(start), wanted, BATCH);
    result += pieces.join(replacement);
    start += pieces.reduce((length, piece) => length + piece.length + wanted.length, 0);
    if (start > text.length) return result;
    result += replacement;
  }
}

/**
 * -1, 0 or 1, as the first text sorts before, with or after the second. A `mode` of 1 ignores case.
 * @builtin throws
 * @signature StrComp(first As String, second As String, [mode As Long]) As Long
 * @basis inferred
 * @example StrComp("a", "B") & StrComp("a", "B", 1) & StrComp("b", "B", 1) => 1-10
 */
export function strComp(first: string, second: string, mode: number | undefined, place: string): number {
  if (mode && mode !== 1) throw failure(5, place);
  const [a, b] = mode ? [lCase(first), lCase(second)] : [first, second];
  return a < b ? -1 : a > b ? 1 : 0;
}

function inPieces(text: string, change: (piece: string) => string): string {
  let result = '';
  for (let start = 0; start < text.length; start += BATCH) result += change(text.slice(start, start + BATCH));
  return result;
}
