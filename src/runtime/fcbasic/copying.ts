import { BasicArray, type Cells } from './storage.js';

type Fields = Record<string, unknown>;

/**
 * A record or an array, with everything in it. Objects such as a `File` are shared.
 * @builtin state
 */
export function copy<Value>(value: Value): Value {
  if (value instanceof BasicArray) return new BasicArray(value.kind, value.bounds, copyCells(value)) as Value;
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
  else target.reshape(source.bounds, copyCells(source));
}

function assignEach(target: object, source: object, keys: readonly string[]): void {
  for (const key of keys) {
    const [old, value] = [(target as Fields)[key], (source as Fields)[key]];
    if (old instanceof BasicArray || isRecord(old)) assign(old, value as object);
    else (target as Fields)[key] = value;
  }
}

function copyCells({ kind, cells }: BasicArray): Cells {
  return typeof kind === 'string' ? cells.slice() : Array.from(cells, copy);
}

/** A record is a plain object. Every other object here has a class. */
function isRecord(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}
