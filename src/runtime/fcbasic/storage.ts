export const MAX_ELEMENTS = 1_000_000;
export const MAX_DIMENSIONS = 61;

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
  readonly kind: Kind;
  bounds: Bounds;
  /** Every element, with the last index changing fastest. */
  cells: Cells<Item>;
  /** The same if there is one dimension, and otherwise empty, so that one test checks both the index and the rank. */
  items: Cells<Item>;
  lower: number;

  constructor(kind: Kind, bounds: Bounds, cells: Cells<Item>) {
    this.kind = kind;
    this.bounds = bounds;
    this.cells = cells;
    this.items = bounds.length === 1 ? cells : [];
    this.lower = bounds[0]?.[0] ?? 0;
  }

  reshape(bounds: Bounds, cells: Cells<Item>): void {
    Object.assign(this, new BasicArray(this.kind, bounds, cells));
  }
}

export const sizeOf = ([lower, upper]: Bounds[number]): number => upper - lower + 1;

export function countOf(bounds: Bounds): number {
  return bounds.some((range) => sizeOf(range) === 0) ? 0 : bounds.reduce((count, range) => count * sizeOf(range), 1);
}

export function cellsFor(kind: Kind, length: number): Cells {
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
