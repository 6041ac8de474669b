import { hasMarks, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { comparable, compareComparables, numberText, order, shortDecimal, toNumber } from './numbers.js';
import { badCondition } from '../problems.js';
import { stateOf } from '../scope/state.js';

/** What an expression works on, as in PHP. */
export type Operand = string | number | boolean;

const NUMBER = /^-?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** `-INF` is what a sum that overflows gives. */
const WORD = /^(-INF|(?!(and|or|xor)$)[\w\x80-\uffff]+)$/i;

/**
 * Whether each of these texts, put into a condition, would be one operand and change nothing else in it.
 * @builtin pure
 */
export function areOperands(...texts: readonly string[]): boolean {
  return texts.every(isOperand);
}

/**
 * Stands among those texts for one that goes between quotes, where any will do.
 * @builtin pure
 */
export function inQuotes(_text: string): string {
  return '0';
}

/**
 * A bare word: a number, `true` or `false`, or else a string. A visitor's word is never one of the two constants.
 * @builtin pure
 */
export function operand(word: string): Operand {
  const number = shortDecimal(word);
  return Number.isNaN(number) ? otherOperand(word) : number;
}

/** @builtin pure */
export function isTrue(value: Operand): boolean {
  return typeof value === 'string' ? value.length > 1 || (value !== '' && plain(value) !== '0') : Boolean(value);
}

/** @builtin pure */
export function asNumber(value: Operand): number {
  return typeof value === 'string' ? toNumber(value) : Number(value);
}

/**
 * As in PHP, false is blank.
 * @builtin pure
 */
export function asString(value: Operand): string {
  return typeof value === 'string' ? value : typeof value === 'number' ? numberText(value) : value ? '1' : '';
}

/**
 * -1, 0 or 1, by PHP 4's loose comparison.
 * @builtin pure
 */
export function compare(left: Operand, right: Operand): number {
  return typeof left === 'number' && typeof right === 'number'
    ? Number(left > right) - Number(left < right)
    : compareLoosely(left, right);
}

/** @builtin pure */
export function equals(left: Operand, right: Operand): boolean {
  return compare(left, right) === 0;
}

/**
 * A text as `switch` compares it, whoever wrote it.
 * @builtin pure
 */
export function bytesOf(text: string): string {
  return plain(text);
}

/** @builtin pure */
export function identical(left: Operand, right: Operand): boolean {
  return typeof left === 'string' && typeof right === 'string' ? plain(left) === plain(right) : left === right;
}

/**
 * `&&` where the values on both sides must be expanded.
 * @builtin pure
 */
export function both(left: boolean, right: boolean): boolean {
  return left && right;
}

/** @builtin pure */
export function either(left: boolean, right: boolean): boolean {
  return left || right;
}

/** @builtin acts */
export function divide(page: PageContext, left: number, right: number): number {
  return right === 0 ? divideByZero(page) : left / right;
}

/** @builtin acts */
export function remainder(page: PageContext, left: number, right: number): number {
  return Math.trunc(right) === 0 ? divideByZero(page) : Math.trunc(left) % Math.trunc(right);
}

/**
 * The result of an expression with a division in it: false, if the divisor was zero.
 * @builtin acts
 */
export function unlessDividedByZero(page: PageContext, result: Operand, place: string): Operand {
  const state = stateOf(page);
  if (!state.hasDividedByZero) return result;
  state.hasDividedByZero = false;
  page.report(badCondition('divides by zero'), place);
  return false;
}

function divideByZero(page: PageContext): number {
  stateOf(page).hasDividedByZero = true;
  return 0;
}

function isOperand(text: string): boolean {
  return !Number.isNaN(shortDecimal(text)) || NUMBER.test(text) || WORD.test(text);
}

function otherOperand(word: string): Operand {
  const bytes = plain(word);
  if (NUMBER.test(bytes.replace(/^\+(?!-)/, ''))) return Number(bytes);
  return /^(true|false)$/i.test(bytes) && !hasMarks(word) ? bytes.length === 4 : word;
}

function compareLoosely(left: Operand, right: Operand): number {
  if (typeof left === 'string' && typeof right === 'string')
    return left === right ? 0 : compareComparables(comparable(left), comparable(right));
  if (typeof left === 'boolean' || typeof right === 'boolean') return Number(isTrue(left)) - Number(isTrue(right));
  return order(asNumber(left), asNumber(right));
}
