import { arrayOfItems } from '../../bee/values/array-cast.js';
import { Table } from '../../bee/values/table.js';
import type { Cell } from '../../bee/scope/state.js';
import { type Text, fromBytes, toBytes } from './bridge.js';
import type { Trusted } from './trusted.js';

/**
 * An array of BEE: strings by key. It keeps its keys in the order in which they came, also those that are numbers. An
 * element that is not there reads as `''`, so test for one with `in`. Make one with `dict` or `listOf`.
 */
export type Dict = Record<string, string>;

const cells = new WeakMap<object, Cell>();

/** A new array, with these elements. An object puts keys that are numbers first, so give those as pairs. */
export function dict(elements?: Readonly<Record<string, Text>> | readonly (readonly [key: Text, value: Text])[]): Dict {
  const pairs: readonly (readonly [Text, Text])[] = Array.isArray(elements) ? elements : Object.entries(elements ?? {});
  return dictOf(elements && Table.from(pairs.map(([key, value]) => [toBytes(key), toBytes(value)])));
}

/** A new array whose keys are 0, 1, 2 and so on. */
export function listOf(...values: readonly Text[]): Dict {
  return dictOf(Table.list(values.map(toBytes)));
}

/** The array that a text such as `a, b` or `size=>large` spells. The commas in a value cut nothing. */
export function parseArray(text: Trusted): Dict {
  return dictOf(arrayOfItems(text.bytes.split(',')));
}

/** A new array with the same elements. BEE copied an array in each assignment. */
export function copy(array: Dict): Dict {
  return dictOf(tableOf(array).copy());
}

/** Whether an array has been given a value, even one with no elements. `dict()` has not. */
export function isSet(array: Dict): boolean {
  return cellOf(array).table !== undefined;
}

/** The key at a position, from 0. As in BEE, blank elements are added until there is one. */
export function keyAtPadded(array: Dict, position: number): string {
  const table = (cellOf(array).table ??= new Table());
  while (table.size <= position) table.push('');
  return fromBytes(table.keyAt(position));
}

/** An ordinary object is copied. */
export function cellOf(array: Dict): Cell {
  return cells.get(array) ?? cellOf(dict(array));
}

export function tableOf(array: Dict): Table {
  return cellOf(array).table ?? new Table();
}

export function dictOf(table: Table | undefined): Dict {
  return dictIn({ table });
}

/** The array that a variable of the runtime holds. `store` makes the bytes of a value that is put into it, and `storeKey` of its key. */
export function dictIn(
  cell: Cell,
  store: (value: Text) => string = toBytes,
  storeKey = (key: string): string => key,
): Dict {
  const array = recordOf({
    keys: () => cell.table?.keys() ?? [],
    get: (key) => cell.table?.get(key),
    set: (key, value) => (cell.table ??= new Table()).set(storeKey(key), store(value)),
    delete: (key) => cell.table?.delete(key),
  });
  cells.set(array, cell);
  return array;
}

/** Whatever keeps texts by key, all as bytes. */
export interface Keeper {
  keys(): readonly string[];
  get(key: string): string | undefined;
  set(key: string, value: Text): void;
  delete(key: string): void;
}

export function recordOf(keeper: Keeper): Dict {
  const find = (key: string | symbol): string | undefined =>
    typeof key === 'string' ? keeper.get(toBytes(key)) : undefined;
  return new Proxy(Object.create(null) as Dict, {
    get: (_, key) => (typeof key === 'string' ? fromBytes(find(key)) : undefined),
    set: (_, key, value: Text) => (keeper.set(toBytes(String(key)), value), true),
    has: (_, key) => find(key) !== undefined,
    deleteProperty: (_, key) => (keeper.delete(toBytes(String(key))), true),
    ownKeys: () => keeper.keys().map((key) => fromBytes(key)),
    getOwnPropertyDescriptor(_, key) {
      const value = find(key);
      return value === undefined
        ? value
        : { value: fromBytes(value), enumerable: true, configurable: true, writable: true };
    },
  });
}
