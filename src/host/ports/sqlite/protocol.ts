// What a server and its SQLite runners say to each other: one line of JSON for each message.

import type { Charset } from '../../../runtime/ports/charset.js';
import type { SqlResult, SqlValue } from '../../../runtime/ports/sql.js';

export const IN_MEMORY = ':memory:';
/** SQLite's code for it. A runner that ends for that reason writes it to its standard error. */
export const OUT_OF_MEMORY = 'SQLITE_NOMEM';

export interface RunnerSettings {
  /** The file of the `libsql` package. */
  readonly driver: string;
  readonly memoryBytes?: number;
}

export interface Statement {
  readonly kind: 'run';
  /** Tells one page's connection from another's. */
  readonly link: number;
  readonly path: string;
  /** For text that another program has stored in something other than UTF-8. */
  readonly charset?: Charset;
  readonly text: string;
  readonly values: readonly WireValue[];
}

/** `release` and `discard` get no reply. */
export type Request =
  | Statement
  | { readonly kind: 'release' | 'discard'; readonly link: number }
  | { readonly kind: 'close'; readonly path: string };

/** `isHeld` says that the connection now has state in this runner, such as a transaction, and must come back to it. */
export type Reply =
  | { readonly kind: 'ready' }
  | { readonly kind: 'rows'; readonly rows: readonly WireValue[][] }
  | { readonly kind: 'done'; readonly result: Omit<SqlResult, 'rows'>; readonly isHeld: boolean }
  | { readonly kind: 'failed'; readonly message: string; readonly code?: string; readonly isHeld: boolean }
  | { readonly kind: 'closed' };

/** JSON has no bytes and no infinity. */
export type WireValue = string | number | null | { readonly base64: string } | { readonly number: string };

export function toWire(value: SqlValue): WireValue {
  if (value instanceof Uint8Array)
    return { base64: Buffer.from(value.buffer, value.byteOffset, value.length).toString('base64') };
  return typeof value === 'number' && !Number.isFinite(value) ? { number: String(value) } : value;
}

export function fromWire(value: WireValue): SqlValue {
  if (value === null || typeof value !== 'object') return value;
  return 'number' in value ? Number(value.number) : Buffer.from(value.base64, 'base64');
}
