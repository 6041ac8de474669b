import { cut } from '../values/conversions.js';
import { BasicArray, type Bounds, type Cells, eachShared, makeRoomFor } from './storage.js';

type Fields = Record<string, unknown>;

/**
 * A record or an array, with everything in it. Objects such as a `File` are shared.
 * @builtin state
 */
export function copy<Value>(value: Value): Value {
  if (value instanceof BasicArray)
    return new (value.constructor as typeof BasicArray)(
      value.page,
      value.kind,
      value.bounds,
      copyCells(value),
    ) as Value;
  if (!isRecord(value)) return value;
  const record: Fields = { ...value };
  for (const name in record) if (typeof record[name] === 'object') record[name] = copy(record[name]);
  return record as Value;
}

/**
 * Copies into a record or an array in place, so that whatever refers to it, or to a part of it, sees the change.
 * @builtin acts
 */
export function assign(target: object, source: object): void {
  if (!(target instanceof BasicArray && source instanceof BasicArray))
    return assignEach(target, source, Object.keys(source));
  const keepsRecords = isRecord(target.cells[0]) && String(target.bounds) === String(source.bounds);
  if (keepsRecords) assignEach(target.cells, source.cells, Object.keys(source.cells));
  else refill(target, source.bounds, copyCells(source));
}

/** Gives an array new cells. A record stays at its indexes and takes the new values, as it may have been passed `ByRef`. */
export function refill(array: BasicArray, bounds: Bounds, cells: Cells): void {
  const old = array.cells;
  if (isRecord(old[0])) {
    eachShared(array.bounds, bounds, (from, to) => {
      assign(old[from] as object, cells[to] as object);
      cells[to] = old[from];
    });
  }
  array.reshape(bounds, cells);
}

/**
 * A copy of an array of texts, for one whose elements are `String * length`.
 * @builtin state
 */
export function cutEach(array: BasicArray<string>, length: number): BasicArray<string> {
  const result = copy(array);
  for (let index = 0; index < result.cells.length; index++) result.cells[index] = cut(array.cells[index] ?? '', length);
  return result;
}

function assignEach(target: object, source: object, keys: readonly string[]): void {
  for (const key of keys) {
    const [old, value] = [(target as Fields)[key], (source as Fields)[key]];
    if (old instanceof BasicArray || isRecord(old)) assign(old, value as object);
    else (target as Fields)[key] = value;
  }
}

function copyCells(array: BasicArray): Cells {
  const { kind, cells } = array;
  makeRoomFor(array, cells.length);
  return typeof kind === 'string' ? cells.slice() : Array.from(cells, copy);
}

/** A record is a plain object. Every other object here has a class. */
function isRecord(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}
