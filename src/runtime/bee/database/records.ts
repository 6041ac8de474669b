import type { PageContext } from '../../core/page.js';
import { type Walk, walk } from '../flow/loops.js';
import type { Ref } from '../values/names.js';
import { attempt, setResult } from '../platform/command.js';
import { Table, trimSpace } from '../values/table.js';
import { type DatabaseObject, type Node, objectOf } from './object.js';
import type { Row } from './record-set.js';
import { textOfValue } from './statement.js';
import { recode } from './values.js';

/** A `foreach` over `(db)` or `(dbtree)`. */
export interface RecordWalk extends Walk {
  readonly object: DatabaseObject;
  readonly tree: readonly Node[];
}

/**
 * The cast `(db)`: the next record, or an empty array.
 * @builtin sets acts writes throws request async
 */
export async function fetchRecord(page: PageContext, name: string): Promise<Table> {
  return (await nextOf(page, objectOf(page, name))) ?? new Table();
}

/** @builtin acts */
export function walkRecords(page: PageContext, name: string, variable: Ref = 'foreach'): RecordWalk {
  const object = objectOf(page, name);
  return { ...walk(page, new Table(), variable), object, tree: object.tree };
}

/**
 * A loop shares the cursor with `(db)`, and with paging it ends with the page.
 * @builtin sets acts writes throws request async
 */
export async function nextRecord(page: PageContext, { object, cell }: RecordWalk): Promise<boolean> {
  const { records, pushed } = object;
  const record = pushed || (records && records.position < records.end) ? await nextOf(page, object) : undefined;
  if (record) cell.table = record;
  return record !== undefined;
}

/** @builtin sets acts */
export function nextNode(page: PageContext, loop: RecordWalk): boolean {
  const node = loop.tree[loop.position++];
  if (!node) return false;
  loop.cell.table = node.record.copy();
  setResult(page, 'dbtree', Table.from([['level', String(node.level)]]));
  return true;
}

/** `fieldnames` and `decode` count as they are now, and not as they were at the query. */
export async function nextOf(page: PageContext, object: DatabaseObject): Promise<Table | undefined> {
  const { records, pushed } = object;
  object.pushed = undefined;
  const found = pushed ? undefined : records?.rows.at(records.position);
  const row = found instanceof Promise ? await lateRow(page, found) : found;
  if (!records || !row) return pushed;
  records.position++;
  const names = object
    .array('fieldnames')
    .values()
    .flatMap((value) => value.split(',').map(trimSpace));
  const record = records.ignoresCase ? new Table().ignoringCase() : new Table();
  for (const [index, column] of records.columns.entries()) {
    const [key, value] = [names[index] || column, textOfValue(page.world, row[index])];
    const decode = object.setting('decode', key) ?? object.setting('decode', column);
    record.set(key, decode ? await recode(page, decode, value) : value);
  }
  return record;
}

/** Rows that were not read with their page can still fail to come, and the set then ends as after a failed query. */
async function lateRow(page: PageContext, coming: Promise<Row | undefined>): Promise<Row | undefined> {
  let row: Row | undefined;
  await attempt(page, 'database', page.place, async () => void (row = await coming));
  return row;
}
