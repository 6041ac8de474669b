import { cutIntoRows } from '../../bee/scope/matrix.js';
import { type Class, cellIn } from '../../bee/scope/state.js';
import type { Table } from '../../bee/values/table.js';
import { fromBytes, toBytes } from './bridge.js';
import { type Dict, dictIn, dictOf, tableOf } from './dict.js';

/** Arrays by name, such as the rows that an insert writes. One that is not there reads as an empty array. */
export type Matrix = Record<string, Dict>;

export interface Grouped {
  readonly matrix: Matrix;
  /** The names of the rows. */
  readonly keys: Dict;
  /** The keys that any row has. */
  readonly fields: Dict;
}

const classes = new WeakMap<Matrix, Class>();

export function newMatrix(): Matrix {
  return matrixIn(new Map());
}

/** Makes rows of an array with keys such as `qty_7`, which becomes `matrix[7].qty`. With `inverse`, the row comes first. */
export function group(source: Dict, { delimiter = '_', inverse = false } = {}): Grouped {
  const rows: Class = new Map();
  const { keys, fields } = cutIntoRows(tableOf(source), toBytes(delimiter), inverse, (name) => cellIn(rows, name));
  return { matrix: matrixIn(rows), keys: dictOf(keys), fields: dictOf(fields) };
}

/** An ordinary object is copied. */
export function rowsOf(matrix: Matrix): Class {
  return (
    classes.get(matrix) ??
    new Map(Object.entries(matrix).map(([name, row]) => [toBytes(name), { table: tableOf(row) }]))
  );
}

function matrixIn(rows: Class): Matrix {
  const rowOf = (name: string | symbol): Table | undefined => rows.get(toBytes(String(name)))?.table;
  const get = (_: unknown, name: string | symbol): Dict | undefined =>
    typeof name === 'string' ? dictIn(cellIn(rows, toBytes(name))) : undefined;
  const matrix = new Proxy<Matrix>(Object.create(null) as Matrix, {
    get,
    set: (_, name, row: Dict) => Boolean((cellIn(rows, toBytes(String(name))).table = tableOf(row).copy())),
    has: (_, name) => rowOf(name) !== undefined,
    deleteProperty: (_, name) => !(cellIn(rows, toBytes(String(name))).table = undefined),
    ownKeys: () => [...rows].flatMap(([name, { table }]) => (table ? fromBytes(name) : [])),
    getOwnPropertyDescriptor: (_, name) => rowOf(name) && { value: get(_, name), enumerable: true, configurable: true },
  });
  classes.set(matrix, rows);
  return matrix;
}
