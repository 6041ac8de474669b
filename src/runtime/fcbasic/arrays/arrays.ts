import type { PageContext } from '../../core/page.js';
import { ORDERS } from '../constants.js';
import { refill } from './copying.js';
import { failure } from '../program/errors.js';
import { checkElements } from '../program/limits.js';
import { BasicArray, type Bounds, type Scalar, cellsFor, countOf, eachShared, makeRoomFor, sizeOf } from './storage.js';

/** A sort of more elements takes as long as many steps. */
const LONG_SORT = 1000;
/** Strings can share their bytes, so there is no bound on how many a sort reads. */
const COMPARED_BETWEEN_CHECKS = 4 * 1024 * 1024;
/** What a comparison costs apart from its bytes, in bytes. */
const COMPARISON_COST = 64;

type Maker = (page: PageContext) => object;
type ItemOf<Element> = Element extends Maker
  ? ReturnType<Element>
  : Element extends 'String'
    ? string
    : Element extends 'Currency'
      ? bigint
      : number;

/**
 * `element` names a scalar type, or is the procedure that makes a record or an object.
 * @builtin acts throws
 */
export function newArray<Element extends Scalar | Maker>(
  page: PageContext,
  element: Element,
  bounds: Bounds,
  place: string,
): BasicArray<ItemOf<Element>> {
  const given: Scalar | Maker = element;
  const kind = typeof given === 'string' ? given : (): object => given(page);
  const cells = cellsFor({ page, kind }, checkedCount(page, bounds, place));
  return new BasicArray(page, kind, bounds, cells) as BasicArray<ItemOf<Element>>;
}

/**
 * Every name for the array sees its new bounds.
 * @builtin acts throws
 */
export function reDim(array: BasicArray, bounds: Bounds, place: string): void {
  checkRank(array, bounds, place);
  refill(array, bounds, cellsFor(array, checkedCount(array.page, bounds, place)));
}

/** @builtin acts throws */
export function reDimPreserve(array: BasicArray, bounds: Bounds, place: string): void {
  checkRank(array, bounds, place);
  const count = checkedCount(array.page, bounds, place);
  if (bounds.length === 1 && bounds[0]?.[0] === array.lower) {
    // Programs grow a list by one element at a time, so this must not cost a copy of each.
    return array.reshape(bounds, resized(array, count));
  }
  const cells = cellsFor(array, count);
  eachShared(array.bounds, bounds, (from, to) => (cells[to] = array.cells[from]));
  array.reshape(bounds, cells);
}

/** @builtin acts */
export function erase(array: BasicArray): void {
  refill(array, array.bounds, cellsFor(array, array.cells.length));
}

/**
 * Sorts an array of one dimension in place, in the order of `<`, or the other way with `fcDescending`.
 * @builtin acts throws
 * @signature Sort(array As Sortable, [order As Long])
 * @basis documented; that the order is the second argument is inferred
 */
export function sort({ page, kind, bounds, cells }: BasicArray, order: number | undefined, place: string): void {
  if (bounds.length > 1 || (order && order !== ORDERS.fcDescending)) throw failure(5, place);
  // Numbers are in typed arrays, whose own order is right.
  if (kind === 'String') (cells as string[]).sort(timedComparison(page, place));
  else cells.sort();
  if (order) cells.reverse();
  if (cells.length > LONG_SORT) page.checkTime(place);
}

/**
 * The first index of a dimension, counted from 1.
 * @builtin state throws
 * @signature LBound(array As Array, [dimension As Long]) As Long
 * @basis inferred
 */
export function lBound(array: BasicArray, dimension: number | undefined, place: string): number {
  return rangeOf(array, dimension, place)[0];
}

/**
 * The last index of a dimension: 9 after `Dim a(10)`.
 * @builtin state throws
 * @signature UBound(array As Array, [dimension As Long]) As Long
 * @basis inferred
 */
export function uBound(array: BasicArray, dimension: number | undefined, place: string): number {
  return rangeOf(array, dimension, place)[1];
}

function timedComparison(page: PageContext, place: string): (first: string, second: string) => number {
  let compared = 0;
  return (first, second) => {
    if ((compared += COMPARISON_COST + first.length + second.length) > COMPARED_BETWEEN_CHECKS) {
      compared = 0;
      page.checkTime(place);
    }
    return first < second ? -1 : first === second ? 0 : 1;
  };
}

function rangeOf({ bounds }: BasicArray, dimension: number | undefined, place: string): Bounds[number] {
  const range = bounds[(dimension ?? 1) - 1];
  if (!range) throw failure(9, place);
  return range;
}

function resized(array: BasicArray, count: number): BasicArray['cells'] {
  const { cells } = array;
  if (Array.isArray(cells)) {
    cells.length = Math.min(cells.length, count);
    for (const cell of cellsFor(array, count - cells.length) as unknown[]) cells.push(cell);
    return cells as unknown[];
  }
  const numbers = cells as Int32Array<ArrayBuffer>;
  const Type = numbers.constructor as Int32ArrayConstructor;
  if (count >= numbers.length && count * numbers.BYTES_PER_ELEMENT <= numbers.buffer.byteLength)
    return new Type(numbers.buffer, 0, count);
  makeRoomFor(array, count);
  const roomy = new Type(count > numbers.length ? Math.max(count, 2 * numbers.length) : count);
  roomy.set(numbers.subarray(0, count));
  return roomy.subarray(0, count);
}

function checkRank(array: BasicArray, bounds: Bounds, place: string): void {
  if (array.cells.length > 0 && array.bounds.length !== bounds.length)
    throw failure(9, place, 'The number of dimensions cannot change.');
}

function checkedCount(page: PageContext, bounds: Bounds, place: string): number {
  if (bounds.some((range) => sizeOf(range) < 0)) throw failure(9, place, 'An array cannot have a negative size.');
  const count = countOf(bounds);
  checkElements(page, count, place);
  return count;
}
