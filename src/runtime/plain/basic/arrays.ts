import type { Codec } from '../../../text/codec.js';
import { type Bounds, BasicArray as ExactArray } from '../../fcbasic/arrays/storage.js';
import { ORDERS } from '../../fcbasic/constants.js';
import * as exact from '../../fcbasic/index.js';
import type { Currency } from './currency.js';
import { NO_PLACE, limitsHolder } from './limits.js';

/** One dimension: a number of elements, which are counted from 0, or the first and the last index. */
type Extent = number | readonly [first: number, last: number];

/** A variable that a function may change for its caller, as with `ByRef`. */
export interface Reference<Item> {
  value: Item;
}

/** An array with bounds, and any number of dimensions. An index outside the bounds is error 9. Make one with `dim`. */
export interface BasicArray<Item> extends Iterable<Item> {
  get(...indexes: number[]): Item;
  /** The value comes last: `grid.set(row, column, 'x')`. */
  set(...indexesAndValue: [...indexes: number[], value: Item]): void;
  /** One element, for a function that changes its argument. */
  reference(...indexes: number[]): Reference<Item>;
  /** The first index of a dimension. Dimensions count from 1. */
  lBound(dimension?: number): number;
  /** The last index of a dimension. Dimensions count from 1. */
  uBound(dimension?: number): number;
  /** Gives the array new bounds, and blank elements. */
  reDim(...extents: Extent[]): void;
  /** Gives the array new bounds, and keeps the elements that both have. */
  reDimPreserve(...extents: Extent[]): void;
  /** Makes every element blank again. */
  erase(): void;
}

/**
 * A new array: `dim('', 10)` has ten empty texts from index 0, and `dim(0, [1, 12], [1, 31])` is a table of numbers.
 * For records and objects, `blank` is the function that makes one. With no extents, it is empty until `reDim`.
 */
export function dim(blank: 0, ...extents: Extent[]): BasicArray<number>;
export function dim(blank: '', ...extents: Extent[]): BasicArray<string>;
export function dim(blank: Currency, ...extents: Extent[]): BasicArray<Currency>;
export function dim<Item extends object>(blank: () => Item, ...extents: Extent[]): BasicArray<Item>;
export function dim(blank: 0 | '' | Currency | (() => object), ...extents: Extent[]): BasicArray<unknown> {
  const element =
    blank === 0 ? 'Double' : blank === '' ? 'String' : typeof blank === 'function' ? () => blank() : () => blank;
  const { page, kind, bounds, cells } = exact.newArray(limitsHolder(), element, boundsOf(extents), NO_PLACE);
  return new PlainArray(page, kind, bounds, cells);
}

/** A record or an array, with everything in it. BASIC passes such a copy to a procedure, unless it says `ByRef`. */
export function copy<Whole extends object>(whole: Whole): Whole {
  return exact.copy(whole);
}

/** Copies a record or an array into another, in place, as BASIC's `=` does. */
export function assign<Whole extends object>(target: Whole, source: Whole): void {
  exact.assign(target, source);
}

/** One field of a record, for a function that changes its argument. */
export function reference<Fields extends object, Name extends keyof Fields & string>(
  record: Fields,
  name: Name,
): Reference<Fields[Name]> {
  return exact.memberReference(record as Record<Name, Fields[Name]>, name);
}

export function mapped<Item>(array: BasicArray<Item>, change: (item: Item) => Item): BasicArray<Item> {
  const result = copy(array as PlainArray<Item>);
  for (let index = 0; index < result.cells.length; index++) result.cells[index] = change(result.cells[index] as Item);
  return result;
}

export function sortArray(array: Iterable<unknown>, order: number | undefined, codec: Codec): void {
  const own = array as PlainArray<unknown>;
  if (own.kind === 'String') {
    const bytes = mapped(own as PlainArray<string>, (text) => codec.encode(text));
    exact.sort(bytes as PlainArray<string>, order, NO_PLACE);
    return assign<object>(
      own,
      mapped(bytes, (text) => codec.decode(text)),
    );
  }
  exact.sort(own, order, NO_PLACE);
  if (typeof own.kind === 'string') return;
  const sign = order === ORDERS.fcDescending ? -1 : 1;
  (own.cells as unknown as Currency[]).sort((a, b) => sign * Number(a.units - b.units));
}

/** The exact runtime's own array, so that `copy` and `assign` know it inside a record. */
class PlainArray<Item> extends ExactArray<Item> implements BasicArray<Item> {
  get(...indexes: number[]): Item {
    if (indexes.length === 1) return exact.itemAt(this, indexes[0] as number, NO_PLACE);
    return exact.cellAt(this, indexes, NO_PLACE);
  }

  set(...parts: [...indexes: number[], value: Item]): void {
    if (parts.length === 2) exact.setItem(this, parts[0] as number, parts[1], NO_PLACE);
    else exact.setCell(this, parts.slice(0, -1) as number[], parts.at(-1), NO_PLACE);
  }

  reference(...indexes: number[]): Reference<Item> {
    return exact.elementReference(this, indexes, NO_PLACE);
  }

  lBound(dimension?: number): number {
    return exact.lBound(this, dimension, NO_PLACE);
  }

  uBound(dimension?: number): number {
    return exact.uBound(this, dimension, NO_PLACE);
  }

  reDim(...extents: Extent[]): void {
    exact.reDim(this, boundsOf(extents), NO_PLACE);
  }

  reDimPreserve(...extents: Extent[]): void {
    exact.reDimPreserve(this, boundsOf(extents), NO_PLACE);
  }

  erase(): void {
    exact.erase(this);
  }

  [Symbol.iterator](): Iterator<Item> {
    return Array.from(this.cells).values();
  }
}

function boundsOf(extents: readonly Extent[]): Bounds {
  return (extents.length > 0 ? extents : [0]).map((extent) => (typeof extent === 'number' ? [0, extent - 1] : extent));
}
