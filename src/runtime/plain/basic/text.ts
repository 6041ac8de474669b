import * as exact from '../../fcbasic/index.js';
import { repeated, textFunctions } from './text-functions.js';

const utf8 = textFunctions('utf-8');

/** The length of a text, in bytes: in UTF-8, `len('é')` is 2. */
export const len = utf8.len;

/** The code of the first byte. An empty text is error 5. */
export const asc = utf8.asc;

/** The byte with a code from 0 to 255. */
export const chr = utf8.chr;

/** The first byte of a text, or the byte with a code, that many times. */
export const repeat = utf8.repeat;

/** The first `count` bytes of a text. */
export const left = utf8.left;

/** The last `count` bytes of a text. */
export const right = utf8.right;

/** The bytes of a text from a position that is counted from 1. With no count, all the rest. */
export const mid = utf8.mid;

/** The position in bytes of the first match, counted from 1, or else 0. */
export const inStr = utf8.inStr;

/** The same as `inStr`, for a match at or after `start`. */
export const inStrFrom = utf8.inStrFrom;

/** The position in bytes of the last match, counted from 1, or else 0. */
export const inStrRev = utf8.inStrRev;

/** With the letters a to z in upper case. Others stay as they are. */
export const uCase = utf8.uCase;

/** With the letters A to Z in lower case. Others stay as they are. */
export const lCase = utf8.lCase;

/** The bytes in the opposite order. */
export const strReverse = utf8.strReverse;

/** Replaces every match. An empty `wanted` changes nothing. */
export const replace = utf8.replace;

/** -1, 0 or 1, as the first text's bytes sort before, with or after the second's. A `mode` of 1 ignores case. */
export const strComp = utf8.strComp;

/** -1, 0 or 1, for values whose types only the database knows. Beside a number or a date, a text is read as one. */
export const compare = utf8.compare;

/** A number or an amount in a pattern: `format(1234.5, '#,##0.00')` is `1,234.50`. A text is read as a number or a date. */
export const format = utf8.format;

/** A date in a pattern: `formatDate(date, 'ddd d mmm yyyy, h:nn')`. */
export const formatDate = utf8.formatDate;

/** Sorts an array in place. Texts go by their bytes. With `fc.Descending`, the largest comes first. */
export const sort = utf8.sort;

/** A copy of an array, in which each text has `length` bytes at most. */
export const cutEach = utf8.cutEach;

/** That many spaces. */
export function space(count: number): string {
  return repeated(count, ' ');
}

/** Without spaces at either end. Tabs and line ends stay. */
export function trim(text: string): string {
  return exact.trim(text);
}

/** Without spaces at the start. */
export function lTrim(text: string): string {
  return exact.lTrim(text);
}

/** Without spaces at the end. */
export function rTrim(text: string): string {
  return exact.rTrim(text);
}
