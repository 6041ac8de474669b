import { plain } from '../../../text/marks.js';
import { findLast } from '../../../text/search.js';
import { meansTrue } from '../conversions/numbers.js';
import { Table } from '../values/table.js';
import type { Cell } from './state.js';

/** The attribute `inverse`. */
export function isInverse(flag: string): boolean {
  return meansTrue(flag.replace(/^!/, '')) !== flag.startsWith('!');
}

/** Puts each element with a key such as `qty_7` into the row `7`, and gives the names of the rows and of their fields. */
export function cutIntoRows(
  source: Table,
  delimiter: string,
  rowComesFirst: boolean,
  rowOf: (name: string) => Cell,
): { keys: Table; fields: Table } {
  const [rows, fields] = [new Table(), new Table()];
  for (const [key, value] of source.entries()) {
    const end = findLast(plain(key), delimiter);
    if (end < 0) continue;
    const parts = [key.slice(0, end), key.slice(end + delimiter.length)];
    const [field = '', row = ''] = rowComesFirst ? parts.reverse() : parts;
    // No name could reach such a row.
    if (row === '') continue;
    (rowOf(plain(row)).table ??= new Table()).set(field, value);
    rows.set(row, '');
    fields.set(field, '');
  }
  return { keys: Table.list(rows.keys()), fields: Table.list(fields.keys()) };
}
