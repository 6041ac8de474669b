// Each kind of storage has its own pair of functions, though they read alike. The engine specialises a function for the
// arrays that it has met, and one that had met them all would be slow in every loop.
import { type BasicError, failure } from '../program/errors.js';
import { type BasicArray, type Cells, sizeOf } from './storage.js';

/** A variable, an element or a member that was passed `ByRef`. */
export interface Reference<Value = unknown> {
  value: Value;
}

/** @builtin state throws */
export function longAt(array: BasicArray<number>, index: number, place: string): number {
  return array.items[index - array.lower] ?? outside(array, [index], place);
}

/** @builtin acts throws */
export function setLong(array: BasicArray<number>, index: number, value: number, place: string): void {
  const offset = index - array.lower;
  if (offset >= 0 && offset < array.items.length) array.items[offset] = value;
  else outside(array, [index], place);
}

/** @builtin state throws */
export function doubleAt(array: BasicArray<number>, index: number, place: string): number {
  return array.items[index - array.lower] ?? outside(array, [index], place);
}

/** @builtin acts throws */
export function setDouble(array: BasicArray<number>, index: number, value: number, place: string): void {
  const offset = index - array.lower;
  if (offset >= 0 && offset < array.items.length) array.items[offset] = value;
  else outside(array, [index], place);
}

/** @builtin state throws */
export function itemAt<Item>(array: BasicArray<Item>, index: number, place: string): Item {
  return array.items[index - array.lower] ?? outside(array, [index], place);
}

/** @builtin acts throws */
export function setItem(array: BasicArray, index: number, value: unknown, place: string): void {
  const offset = index - array.lower;
  if (offset >= 0 && offset < array.items.length) array.items[offset] = value;
  else outside(array, [index], place);
}

/** @builtin state throws */
export function cellAt<Item>(array: BasicArray<Item>, indexes: readonly number[], place: string): Item {
  return array.cells[offsetOf(array, indexes, place)] as Item;
}

/** @builtin acts throws */
export function setCell(array: BasicArray, indexes: readonly number[], value: unknown, place: string): void {
  array.cells[offsetOf(array, indexes, place)] = value;
}

/** @builtin state throws */
export function elementReference<Item>(
  array: BasicArray<Item>,
  indexes: readonly number[],
  place: string,
): Reference<Item> {
  offsetOf(array, indexes, place);
  return new ElementReference(array, indexes, place) as Reference<Item>;
}

/**
 * For a call during which the array keeps its cells.
 * @builtin state
 */
export function cellReference<Item>(cells: Cells<Item>, offset: number): Reference<Item> {
  return new CellReference(cells, offset) as Reference<Item>;
}

/** @builtin state */
export function memberReference<Fields extends Record<string, unknown>, Name extends keyof Fields & string>(
  record: Fields,
  name: Name,
): Reference<Fields[Name]> {
  return new MemberReference(record, name) as Reference<Fields[Name]>;
}

/** @builtin state throws */
export function outside(array: BasicArray, indexes: readonly number[], place: string): never {
  throw outOfRange(array, indexes, place);
}

/**
 * Counted from 1. It is empty unless the array has as many dimensions as the code expects.
 * @builtin state
 */
export function dimensionOf(
  { bounds }: BasicArray,
  number: number,
  rank: number,
): Record<'first' | 'last' | 'size', number> {
  const range = (bounds.length === rank && bounds[number - 1]) || ([0, -1] as const);
  return { first: range[0], last: range[1], size: sizeOf(range) };
}

/** It finds its element each time, since the array can get new bounds while the reference lives. */
class ElementReference implements Reference {
  readonly array: BasicArray;
  readonly indexes: readonly number[];
  readonly place: string;

  constructor(array: BasicArray, indexes: readonly number[], place: string) {
    this.array = array;
    this.indexes = indexes;
    this.place = place;
  }

  get value(): unknown {
    return cellAt(this.array, this.indexes, this.place);
  }

  set value(value: unknown) {
    setCell(this.array, this.indexes, value, this.place);
  }
}

class CellReference implements Reference {
  declare readonly cells: Cells;
  declare readonly offset: number;

  constructor(cells: Cells, offset: number) {
    this.cells = cells;
    this.offset = offset;
  }

  get value(): unknown {
    return this.cells[this.offset];
  }

  set value(value: unknown) {
    this.cells[this.offset] = value;
  }
}

class MemberReference implements Reference {
  readonly record: Record<string, unknown>;
  readonly name: string;

  constructor(record: Record<string, unknown>, name: string) {
    this.record = record;
    this.name = name;
  }

  get value(): unknown {
    return this.record[this.name];
  }

  set value(value: unknown) {
    this.record[this.name] = value;
  }
}

function offsetOf(array: BasicArray, indexes: readonly number[], place: string): number {
  // Two dimensions are the usual case. With no loop over the list, the engine need not make it.
  if (indexes.length === 2) {
    const column = (indexes[1] as number) - array.firstColumn;
    const offset = ((indexes[0] as number) - array.lower) * array.columns + column;
    if (column >= 0 && column < array.columns && offset >= 0 && offset < array.cells.length) return offset;
  }
  return offsetAtAnyRank(array, indexes, place);
}

function offsetAtAnyRank(array: BasicArray, indexes: readonly number[], place: string): number {
  const { bounds } = array;
  if (bounds.length !== indexes.length) outside(array, indexes, place);
  let offset = 0;
  for (let dimension = 0; dimension < bounds.length; dimension++) {
    const range = bounds[dimension] as (typeof bounds)[number];
    const index = indexes[dimension] as number;
    if (index < range[0] || index > range[1]) outside(array, indexes, place);
    offset = offset * (range[1] - range[0] + 1) + index - range[0];
  }
  return offset;
}

function outOfRange({ bounds, cells }: BasicArray, indexes: readonly number[], place: string): BasicError {
  const has =
    cells.length === 0 ? 'is empty' : `has (${bounds.map(([lower, upper]) => `${lower} To ${upper}`).join(', ')})`;
  return failure(9, place, `The index is (${indexes.join(', ')}), and the array ${has}.`);
}
