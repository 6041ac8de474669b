import type Libsql from 'libsql';
import type { Charset } from '../../../../runtime/ports/charset.js';
import { codeOf } from '../../../../runtime/ports/sql-text.js';
import type { SqlColumn, SqlResult, SqlValue } from '../../../../runtime/ports/sql.js';
import { widthOfDate } from '../../date-width.js';
import { IN_MEMORY } from '../protocol.js';
import { untagged, withTextAsBytes } from './text-as-bytes.js';

const MAX_STATEMENTS = 200;
/** A statement holds native memory until it is collected, which the collector does not know. It counts as its text and this. */
const [STATEMENT_BYTES, LITTER_BYTES] = [500, 1024 * 1024];
const KEEPS_SCHEMA = /^(select|with|values|insert|replace|update|delete|begin|commit)\b/i;
const KINDS: readonly [RegExp, SqlColumn['kind']][] = [
  [/date|time/i, 'date'],
  [/int/i, 'integer'],
  [/char|text|clob/i, 'text'],
  [/blob/i, 'binary'],
  [/dec|num|money/i, 'decimal'],
  [/real|floa|doub/i, 'real'],
];

interface Prepared {
  readonly statement: Libsql.Statement;
  readonly columns: readonly SqlColumn[];
  readonly isTagged: boolean;
  readonly isQuery: boolean;
  readonly isInsert: boolean;
  readonly keepsSchema: boolean;
}

/** One connection of libsql's. */
export class Client {
  static #litter = 0;
  readonly path: string;
  readonly #database: Libsql.Database;
  readonly #statements = new Map<string, Prepared>();
  #schema: { readonly query: Libsql.Statement; version?: unknown } | undefined;
  #isUtf8 = true;
  #hasWritten = false;

  constructor(Sqlite: typeof Libsql, path: string) {
    this.path = path;
    try {
      this.#database = new Sqlite(path);
    } catch (cause) {
      // Its own message names the host's folders.
      throw new Error('The file of the database cannot be opened.', { cause });
    }
  }

  static collectIfLittered(): boolean {
    if (Client.#litter < LITTER_BYTES) return false;
    Client.#litter = 0;
    globalThis.gc?.();
    return true;
  }

  /** Whether the page's next statement could tell this connection from another, as by `last_insert_rowid()`. */
  get hasState(): boolean {
    return this.#hasWritten || this.path === IN_MEMORY;
  }

  run(
    text: string,
    values: readonly SqlValue[],
    charset: Charset | undefined,
    take: (row: SqlValue[]) => void,
  ): Omit<SqlResult, 'rows'> {
    const { statement, columns, isTagged, isQuery, isInsert, keepsSchema } = this.#prepared(text, values.length);
    if (!keepsSchema) this.#statements.clear();
    // libsql binds every number as a real, so 5 would go into a text column as 5.0.
    const bound = values.map((value) => (Number.isSafeInteger(value) ? BigInt(value as number) : value));
    if (columns.length > 0) {
      const read = (value: unknown): SqlValue =>
        isTagged && value instanceof Uint8Array ? untagged(value, charset) : valueOf(value);
      Client.#litter += STATEMENT_BYTES;
      this.#unlessBusy(statement, () => {
        for (const row of statement.iterate(bound)) take((row as unknown[]).map(read));
      });
      this.#hasWritten ||= !isQuery;
      return { columns, changed: 0 };
    }
    const { changes, lastInsertRowid } = this.#unlessBusy(statement, () => statement.run(bound));
    this.#hasWritten = true;
    if (changes === 0 || !isInsert) return { columns, changed: changes };
    // libsql gives the key as a double.
    const key = Number.isSafeInteger(lastInsertRowid) ? lastInsertRowid : this.#ask('select last_insert_rowid()');
    return { columns, changed: changes, insertId: String(key) };
  }

  /** Whether another page may now have it. */
  reset(): boolean {
    this.#hasWritten = false;
    return this.path !== IN_MEMORY && !this.#database.inTransaction;
  }

  close(): void {
    // The file stays open, and locked, until the last statement is collected.
    if (this.#database.inTransaction) this.#database.exec('rollback');
    this.#database.close();
    Client.#litter += LITTER_BYTES / 4;
  }

  #prepared(text: string, valueCount: number): Prepared {
    this.#followSchema();
    // A statement keeps the values of its last run, wherever it is given fewer.
    const key = `${valueCount} ${text}`;
    const known = this.#statements.get(key);
    if (known) return known;
    const code = codeOf(text, 'sqlite');
    const own = this.#prepare(text);
    const columns = own.columns().map(columnOf);
    const tagged = columns.length > 0 ? withTextAsBytes(text, columns.length) : undefined;
    const isTagged = tagged !== undefined && this.#isUtf8;
    const statement = isTagged ? this.#prepare(tagged) : own;
    const prepared = {
      statement: columns.length > 0 ? statement.raw(true) : statement,
      columns,
      isTagged,
      isQuery: tagged !== undefined,
      isInsert: /^(insert|replace)/i.test(code),
      keepsSchema: KEEPS_SCHEMA.test(code),
    };
    if (this.#statements.size >= MAX_STATEMENTS) this.#statements.clear();
    if (text.length < LITTER_BYTES / 64) this.#statements.set(key, prepared);
    return prepared;
  }

  /** The columns of a query change with its tables, which another connection may have altered. */
  #followSchema(): void {
    if (!this.#schema) {
      this.#database.exec('pragma journal_mode = wal');
      this.#isUtf8 = this.#ask('pragma encoding') === 'UTF-8';
      this.#schema = { query: this.#prepare('pragma schema_version').raw(true) };
    }
    const [version] = this.#schema.query.get([]) as unknown[];
    if (version === this.#schema.version) return;
    this.#schema.version = version;
    this.#statements.clear();
    // SQLite reads the new schema only when a statement runs.
    this.#database.exec('select 1 from sqlite_master limit 1');
  }

  #prepare(text: string): Libsql.Statement {
    Client.#litter += STATEMENT_BYTES + text.length;
    return this.#database.prepare(text).safeIntegers(true);
  }

  #ask(query: string): unknown {
    return (this.#prepare(query).raw(true).all([]) as unknown[][])[0]?.[0];
  }

  /** libsql has no `reset`. Until a busy statement ends, nothing that its connection writes is committed. */
  #unlessBusy<Result>(statement: Libsql.Statement, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (!(error as { code?: string }).code?.startsWith('SQLITE_BUSY')) throw error;
      const wasReadOnly = this.#ask('pragma query_only');
      this.#database.exec('pragma query_only = 1');
      try {
        statement.get([]);
      } catch {
        // Refused for another reason, it ends.
      }
      this.#database.exec(`pragma query_only = ${Number(wasReadOnly)}`);
      throw error;
    }
  }
}

function columnOf({ name, type, table, column }: Libsql.ColumnDefinition): SqlColumn {
  const kind = KINDS.find(([pattern]) => pattern.test(type ?? ''))?.[1];
  const [, precision, scale = 0] = /\((\d+)(?:, *(\d+))?\)/.exec(type ?? '') ?? [];
  return {
    name,
    kind,
    ...(table && column && { origin: [table, column] }),
    ...(kind === 'date'
      ? widthOfDate(type ?? '', Number(precision ?? 0))
      : precision && { precision: Number(precision), scale: Number(scale) }),
  };
}

function valueOf(value: unknown): SqlValue {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  return value instanceof ArrayBuffer ? new Uint8Array(value) : (value as SqlValue);
}
