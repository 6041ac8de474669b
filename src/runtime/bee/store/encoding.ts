import { fromRuns, toRuns } from '../../../text/marks.js';
import type { World } from '../../core/world.js';
import { toByteText, toPortText } from '../platform/command.js';
import { Table } from '../values/table.js';

/** A list is runs of the author's text and of a visitor's, in turn, so that a visitor's stays data in later requests. */
type StoredText = string | readonly string[];
export type StoredTable = readonly (readonly [key: StoredText, value: StoredText])[];

export function encodeTable(world: World, table: Table): StoredTable {
  const encode = (text: string): StoredText => {
    const runs = toRuns(text).map((run) => toPortText(world, run));
    return runs.length === 1 ? (runs[0] ?? '') : runs;
  };
  return table.entries().map(([key, value]) => [encode(key), encode(value)]);
}

export function decodeTable(world: World, stored: StoredTable): Table {
  const decode = (text: StoredText): string => fromRuns([text].flat().map((run) => toByteText(world, run)));
  return Table.from(stored.map(([key, value]) => [decode(key), decode(value)]));
}
