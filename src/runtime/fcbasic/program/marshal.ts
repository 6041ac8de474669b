// Values on their way between TypeScript and a program.
import type { PageContext } from '../../core/page.js';
import { newArray } from '../arrays/arrays.js';
import { long } from '../values/arithmetic.js';
import { cut } from '../values/conversions.js';
import { currency } from '../values/currency.js';
import { toDate } from '../dates/dates.js';
import { inward, outward } from '../platform/grants.js';
import { type BasicArray, type Bounds, type Scalar, sizeOf } from '../arrays/storage.js';

type Fields = Record<string, unknown>;
type Create = (page: PageContext) => object;

/** A type, as compiled code describes it. */
export type Shape =
  | Scalar
  | { readonly maxLength: number }
  | { readonly create: Create; readonly members?: Readonly<Record<string, Shape>> }
  | { readonly item: Shape; readonly lowers: readonly number[] };

/** Checks a value from outside, and gives it in the program's form. */
export function takeIn(page: PageContext, shape: Shape, value: unknown, name: string, place: string): unknown {
  const refuse = (wanted: string): never => {
    throw new TypeError(`${name} must be ${wanted}.`);
  };
  if (shape === 'String' || (typeof shape === 'object' && 'maxLength' in shape))
    return typeof value === 'string'
      ? cut(inward(page, value), shape === 'String' ? Infinity : shape.maxLength)
      : refuse('a string');
  if (shape === 'Currency') return typeof value === 'bigint' ? currency(value, place) : refuse('a bigint');
  if (shape === 'Long') return Number.isInteger(value) ? long(value as number, place) : refuse('a whole number');
  if (typeof shape === 'string') {
    if (!Number.isFinite(value)) refuse('a finite number');
    return shape === 'Date' ? toDate(value as number, place) : value;
  }
  if (typeof value !== 'object' || value === null) return refuse('item' in shape ? 'an array' : 'an object');
  if ('create' in shape) {
    const members = shape.members && Object.entries(shape.members);
    return members
      ? Object.fromEntries(
          members.map(([key, member]) => [key, takeIn(page, member, (value as Fields)[key], `${name}.${key}`, place)]),
        )
      : value;
  }
  let cells: unknown[] = [value];
  const bounds = shape.lowers.map((lower) => {
    const size = Array.isArray(cells[0]) ? cells[0].length : 0;
    if (!cells.every((row) => Array.isArray(row) && row.length === size)) refuse('an array with rows of one length');
    cells = cells.flatMap((row) => Array.from(row as unknown[]));
    return [lower, lower + size - 1] as const;
  });
  const { item } = shape;
  const array: BasicArray = newArray(page, kindOf(item), bounds, place);
  cells.forEach((cell, index) => (array.cells[index] = takeIn(page, item, cell, `An element of ${name}`, place)));
  return array;
}

function kindOf(item: Shape): Parameters<typeof newArray>[1] {
  return typeof item === 'string' ? item : 'create' in item ? item.create : 'String';
}

export function giveOut(page: PageContext, shape: Shape, value: unknown): unknown {
  if (typeof value === 'string') return outward(page, value);
  if (typeof shape === 'string' || 'maxLength' in shape) return value;
  if ('create' in shape) {
    const members = shape.members && Object.entries(shape.members);
    return members
      ? Object.fromEntries(members.map(([key, member]) => [key, giveOut(page, member, (value as Fields)[key])]))
      : value;
  }
  const { bounds, cells } = value as BasicArray;
  let next = 0;
  const rows = ([range, ...rest]: Bounds): unknown =>
    range ? Array.from({ length: sizeOf(range) }, () => rows(rest)) : giveOut(page, shape.item, cells[next++]);
  return rows(bounds);
}
