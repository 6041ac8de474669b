// FirstClass counted and compared bytes, so these need the page's character set.
import * as functions from '../../firstclass/functions.js';
import * as operators from '../../firstclass/operators.js';
import { computedKey } from '../../firstclass/pattern.js';
import type { Pattern } from '../../regex/match.js';
import type { Page } from '../page/page.js';
import { onBytes } from '../ssi/bridge.js';

/**
 * -1, 0 or 1: as numbers if both texts are, and otherwise by their bytes.
 * @builtin pure
 */
export function compare(page: Page, left: string, right: string): number {
  return operators.compare(page.codec.encode(left), page.codec.encode(right));
}

/**
 * `@escape`: puts a backslash before each quote, backslash and line end, and each character of the setting `escapechars`.
 * @builtin state
 */
export function escape(page: Page, text: string): string {
  return onBytes(page, (bytes) => functions.escape(page.context, bytes), text);
}

/**
 * `@indexof`: how many bytes come before the first occurrence of `key`, or -1.
 * @builtin pure
 */
export function indexOf(page: Page, text: string, key: string | Pattern): number {
  return functions.indexOf(page.codec.encode(text), keyOf(page, key));
}

/**
 * `@length`, in bytes.
 * @builtin pure
 */
export function length(page: Page, text: string): number {
  return page.codec.encode(text).length;
}

/**
 * `@lower`. In UTF-8 only ASCII letters change.
 * @builtin pure
 */
export function lower(page: Page, text: string): string {
  return onBytes(page, functions.lower, text);
}

/**
 * `@rand`: a random integer from 0 to 32767.
 * @builtin acts
 */
export function rand(page: Page): number {
  return functions.rand(page.context);
}

/**
 * What `indexOf` and `split` look for: a pattern if the text has a slash at both ends, and otherwise the text.
 * @builtin throws
 */
export function searchKey(page: Page, text: string): string | Pattern {
  const key = computedKey(page.context, page.codec.encode(text), page.context.place);
  return typeof key === 'string' ? text : key;
}

/**
 * `@split`: the text before the first `separator`, or all of it. With `name`, the rest is kept for `getVariable`, if
 * there is a variable of that name.
 * @builtin gets sets
 */
export function split(page: Page, text: string, separator: string | Pattern, name?: string): string {
  const key = keyOf(page, separator);
  if (name === undefined) return onBytes(page, (bytes) => functions.split(bytes, key), text);
  return onBytes(page, (bytes) => functions.splitVariable(page.context, page.codec.encode(name), bytes, key), text);
}

/**
 * `@substr`: the bytes from `start` to `end`, both included and counted from 0. With no `end`, the rest.
 * @builtin pure
 */
export function substr(page: Page, text: string, start: number, end?: number): string {
  return onBytes(page, (bytes) => functions.substr(bytes, start, end), text);
}

/**
 * `@upper`. In UTF-8 only ASCII letters change.
 * @builtin pure
 */
export function upper(page: Page, text: string): string {
  return onBytes(page, functions.upper, text);
}

/**
 * `@URLescape`: percent-encodes every byte but letters, digits and `- _ . ! ~ * ' ( )`.
 * @builtin pure
 */
export function urlEscape(page: Page, text: string): string {
  return onBytes(page, functions.urlEscape, text);
}

function keyOf({ codec }: Page, key: string | Pattern): string | Pattern {
  return typeof key === 'string' ? codec.encode(key) : key;
}
