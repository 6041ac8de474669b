import { type Budget, reservePieces } from '../limits.js';
import { Table, trimSpace } from './table.js';

const writtenArrays = new Map<string, Table>();

/**
 * The cast `(array)`. A visitor's commas and arrows are marked, and so cut nothing.
 * @builtin throws
 */
export function array(page: Budget, text: string): Table {
  reservePieces(page, text, ',');
  return arrayOfItems(text.split(','));
}

/**
 * `array` for a text that stands in the source, which is cut only once.
 * @builtin pure
 */
export function writtenArray(text: string): Table {
  let table = writtenArrays.get(text);
  // The clone has texts of their own, which the engine reads faster than slices of a long one.
  if (!table) writtenArrays.set(text, (table = Table.from(structuredClone(arrayOfItems(text.split(',')).entries()))));
  return table.copy();
}

/** Each item is `value` or `key=>value`. One blank item is an empty array. */
export function arrayOfItems(items: readonly string[]): Table {
  const table = new Table();
  if (items.length === 1 && trimSpace(items[0] ?? '') === '') return table;
  for (const item of items) {
    const arrow = item.indexOf('=>');
    if (arrow < 0) table.push(trimSpace(item));
    else table.set(trimSpace(item.slice(0, arrow)), trimSpace(item.slice(arrow + 2)));
  }
  return table;
}
