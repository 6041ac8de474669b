import type { PageContext } from '../../core/page.js';
import { makeRoom } from '../program/limits.js';

export const MAX_DIMENSIONS = 61;

/** Roughly, for the limit on memory. */
const BYTES = { array: 256, record: 64, Long: 4, Double: 8, Date: 8, Currency: 8, String: 8 };

/** The first and last index of each dimension. */
export type Bounds = readonly (readonly [lower: number, upper: number])[];

export type Scalar = 'Long' | 'Double' | 'Date' | 'Currency' | 'String';

/** A scalar type, or what makes a record or an object. */
export type Kind = Scalar | (() => object);

/** What a typed array and a plain one have in common. */
export interface Cells<Item = unknown> {
  [index: number]: Item;
  readonly length: number;
  slice(): Cells<Item>;
  sort(): unknown;
  reverse(): unknown;
}

export class BasicArray<Item = unknown> {
  /** Whose limits hold for it. */
  readonly page: PageContext;
  readonly kind: Kind;
  declare bounds: Bounds;
  /** Every element, with the last index changing fastest. */
  declare cells: Cells<Item>;
  /** The same if there is one dimension, and otherwise empty, so that one test checks both the index and the rank. */
  declare items: Cells<Item>;
  declare lower: number;
  /** In the same way, there are no columns unless there are two dimensions. */
  declare columns: number;
  declare firstColumn: number;

  constructor(page: PageContext, kind: Kind, bounds: Bounds, cells: Cells<Item>) {
    this.page = page;
    this.kind = kind;
    this.reshape(bounds, cells);
  }

  reshape(bounds: Bounds, cells: Cells<Item>): void {
    const [first, second] = bounds;
    this.bounds = bounds;
    this.cells = cells;
    this.items = second ? [] : cells;
    this.lower = first?.[0] ?? 0;
    this.columns = second && bounds.length === 2 ? sizeOf(second) : 0;
    this.firstColumn = second?.[0] ?? 0;
  }
}

export const sizeOf = ([lower, upper]: Bounds[number]): number => upper - lower + 1;

export function countOf(bounds: Bounds): number {
  return bounds.some((range) => sizeOf(range) === 0) ? 0 : bounds.reduce((count, range) => count * sizeOf(range), 1);
}

/** Visits each element that both bounds have, with its offset in each. */
export function eachShared(before: Bounds, after: Bounds, visit: (from: number, to: number) => void): void {
  function descend(dimension: number, from: number, to: number): void {
    const [old, range] = [before[dimension], after[dimension]];
    if (!old || !range) return visit(from, to);
    for (let index = Math.max(old[0], range[0]); index <= Math.min(old[1], range[1]); index++)
      descend(dimension + 1, from * sizeOf(old) + index - old[0], to * sizeOf(range) + index - range[0]);
  }
  if (before.length === after.length && countOf(before) > 0 && countOf(after) > 0) descend(0, 0, 0);
}

export function makeRoomFor({ page, kind }: Pick<BasicArray, 'page' | 'kind'>, length: number): void {
  makeRoom(page, BYTES.array + length * BYTES[typeof kind === 'string' ? kind : 'record']);
}

export function cellsFor({ page, kind }: Pick<BasicArray, 'page' | 'kind'>, length: number): Cells {
  makeRoomFor({ page, kind }, length);
  switch (kind) {
    case 'Long':
      return new Int32Array(length);
    case 'Double':
    case 'Date':
      return new Float64Array(length);
    case 'Currency':
      return new BigInt64Array(length);
    case 'String':
      return Array.from({ length }, () => '');
    default:
      return Array.from({ length }, kind);
  }
}
