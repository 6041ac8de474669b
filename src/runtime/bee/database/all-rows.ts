// A long result waits in a temporary file, so that a page can walk a table that would not fit in its memory.

import { fromBytes, toBytes } from '../../../text/bytes.js';
import type { PageContext } from '../../core/page.js';
import type { OpenFile, SqlResult, SqlValue } from '../../ports/index.js';
import { checkElementCount, checkTextSize } from '../limits.js';
import { portsOf } from '../platform/command.js';
import type { Prepared } from './dialect.js';
import type { Row, Rows } from './record-set.js';

const ROWS_IN_MEMORY = 10_000;
const BLOCK_ROWS = 500;
/** What the engine needs for a field, beside its text. */
const FIELD_BYTES = 48;
/** The file may be so many times `limits.memoryBytes`. */
const FILE_FACTOR = 4;

/** JSON has no bytes and no infinity, so those are lists. */
type Stored = string | number | null | [bytes: string] | [null, number: string];

/** Runs a statement. Its rows count as the elements of an array. */
export async function readAll(page: PageContext, prepared: Prepared): Promise<{ result: SqlResult; rows: Rows }> {
  let spool: Spool | undefined;
  let count = 0;
  const result = await prepared.run((row) => {
    checkElementCount(page, ++count);
    for (const value of row) {
      const length = value === null || typeof value === 'number' ? 0 : value.length;
      checkTextSize(page, length);
      if (!spool?.hasRoom) page.allocate(length + FIELD_BYTES);
    }
    if (count === ROWS_IN_MEMORY + 1) spool = Spool.open(page);
    spool?.add(row);
    return spool && 'taken';
  });
  const { rows } = result;
  const at = (position: number): Row | undefined => rows[position] ?? spool?.at(position - rows.length);
  return { result, rows: { count: spool ? count : rows.length, at } };
}

class Spool {
  readonly #file: OpenFile;
  readonly #limit: number;
  /** Where each block starts, and where the last one ends. */
  readonly #offsets = [0];
  /** The rows after the last block. */
  #rest: Row[] = [];
  #read: { readonly index: number; readonly rows: readonly Stored[][] } | undefined;

  constructor(file: OpenFile, limit: number) {
    this.#file = file;
    this.#limit = limit;
  }

  /** Nothing, on a host that has no such files. */
  static open(page: PageContext): Spool | undefined {
    const file = portsOf(page.world).temporaryFile?.();
    if (file) page.atEnd(() => file.close());
    return file && new Spool(file, FILE_FACTOR * page.world.settings.limits.memoryBytes);
  }

  get hasRoom(): boolean {
    return (this.#offsets.at(-1) ?? 0) < this.#limit;
  }

  add(row: Row): void {
    if (this.#rest.push(row) < BLOCK_ROWS || !this.hasRoom) return;
    const bytes = new TextEncoder().encode(JSON.stringify(this.#rest.map((each) => each.map(toStored))));
    const start = this.#offsets.at(-1) ?? 0;
    this.#file.write(start, bytes);
    this.#offsets.push(start + bytes.length);
    this.#rest = [];
  }

  at(position: number): Row | undefined {
    const index = Math.floor(position / BLOCK_ROWS);
    const [start = 0, end] = [this.#offsets[index], this.#offsets[index + 1]];
    if (end === undefined) return this.#rest[position - (this.#offsets.length - 1) * BLOCK_ROWS];
    if (this.#read?.index !== index)
      this.#read = {
        index,
        rows: JSON.parse(new TextDecoder().decode(this.#file.read(start, end - start))) as Stored[][],
      };
    return this.#read.rows[position % BLOCK_ROWS]?.map(fromStored);
  }
}

function toStored(value: SqlValue): Stored {
  if (value instanceof Uint8Array) return [fromBytes(value)];
  return typeof value === 'number' && !Number.isFinite(value) ? [null, String(value)] : value;
}

function fromStored(value: Stored): SqlValue {
  if (!Array.isArray(value)) return value;
  return value[0] === null ? Number(value[1]) : toBytes(value[0]);
}
