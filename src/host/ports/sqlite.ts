import { SqliteQueryCompiler } from 'kysely';
import type Libsql from 'libsql';
import { decodeUtf8, fromBytes } from '../../text/bytes.js';
import { type Charset, toPort } from '../../runtime/ports/charset.js';
import { PortError } from '../../runtime/ports/port-error.js';
import type { SqlColumn, SqlValue } from '../../runtime/ports/sql.js';
import { type Database, type Link, codeOf, fromProgram } from './database.js';
import { BYTES_TAG, checkStatement, withTextAsBytes } from './sqlite-statements.js';

/** Each prepared statement holds native memory until it is collected. */
const MAX_STATEMENTS = 200;
const MAX_IDLE = 8;
const KINDS: readonly [RegExp, SqlColumn['kind']][] = [
  [/date|time/i, 'date'],
  [/int/i, 'integer'],
  [/char|text|clob/i, 'text'],
  [/blob/i, 'binary'],
  [/dec|num|money/i, 'decimal'],
  [/real|floa|doub/i, 'real'],
];

type Client = Pick<Link, 'run' | 'discard'>;

/** `charset` is for text that another program has stored in something other than UTF-8. */
export async function openSqlite(path: string, charset?: Charset): Promise<Database> {
  const { default: Sqlite } = await import('libsql').catch(() => fromProgram<typeof Libsql>('libsql'));
  const idle: Client[] = [];

  function open(): Libsql.Database {
    try {
      return new Sqlite(path);
    } catch (cause) {
      // Its own message names the host's folders.
      throw new PortError('failed', 'The file of the database cannot be opened.', { cause });
    }
  }

  return {
    engine: 'sqlite',
    compiler: new SqliteQueryCompiler(),
    // A transaction belongs to its connection, so pages cannot share one.
    async lease() {
      const client = idle.pop() ?? clientOf(open(), charset);
      const giveBack = (): void => {
        if (path === ':memory:' || idle.length >= MAX_IDLE) client.discard();
        else idle.push(client);
      };
      return { ...client, giveBack };
    },
    tables: "select name from sqlite_master where type in ('table', 'view') and name not glob 'sqlite_*'",
    columns: (table) => [
      'with c as (select * from pragma_table_info(',
      { value: table },
      ")) select name, pk = 1 and upper(type) = 'INTEGER' and (select max(pk) from c) = 1 from c order by cid",
    ],
    readOnly: (isOn) => `pragma query_only = ${Number(isOn)}`,
    async close() {
      for (const client of idle.splice(0)) client.discard();
    },
  };
}

function clientOf(database: Libsql.Database, charset: Charset | undefined): Client {
  /** Only those that give no rows, since the columns of a query change with its tables. */
  const statements = new Map<string, Libsql.Statement>();
  const prepare = (text: string): Libsql.Statement => database.prepare(text).safeIntegers(true);
  const valueOfQuery = (text: string): unknown => (prepare(text).raw(true).all([]) as unknown[][])[0]?.[0];
  let encoding: unknown;

  async function run(...[text, values, take]: Parameters<Link['run']>): ReturnType<Link['run']> {
    if (encoding === undefined) {
      database.exec('pragma journal_mode = wal');
      encoding = valueOfQuery('pragma encoding');
    }
    // A statement keeps the values of its last run, wherever it is given fewer.
    const key = `${values.length} ${text}`;
    const statement = statements.get(key) ?? prepare(checkStatement(text));
    // libsql binds every number as a real, so 5 would go into a text column as 5.0.
    const bound = values.map((value) =>
      Number.isSafeInteger(value) ? BigInt(value as number) : value instanceof Uint8Array ? Buffer.from(value) : value,
    );
    const columns = statement.columns().map(({ name, type }) => columnOf(name, type ?? ''));
    if (columns.length > 0) {
      const tagged = encoding === 'UTF-8' ? withTextAsBytes(text, columns.length) : undefined;
      const query = (tagged === undefined ? statement : prepare(tagged)).raw(true);
      const read = (value: unknown): SqlValue =>
        tagged !== undefined && value instanceof Uint8Array ? untagged(value, charset) : valueOf(value);
      unlessBusy(query, () => readRows(query, bound, (row) => take(row.map(read))));
      return { columns, changed: 0 };
    }
    if (statements.size >= MAX_STATEMENTS) statements.clear();
    statements.set(key, statement);
    const { changes, lastInsertRowid } = unlessBusy(statement, () => statement.run(bound));
    if (changes === 0 || !/^(insert|replace)/i.test(codeOf(text, 'sqlite'))) return { columns, changed: changes };
    // libsql gives the key as a double.
    const insertId = Number.isSafeInteger(lastInsertRowid)
      ? lastInsertRowid
      : valueOfQuery('select last_insert_rowid()');
    return { columns, changed: changes, insertId: String(insertId) };
  }

  /** libsql has no `reset`. Until a busy statement ends, nothing that its connection writes is committed. */
  function unlessBusy<Result>(statement: Libsql.Statement, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (!(error as { code?: string }).code?.startsWith('SQLITE_BUSY')) throw error;
      const wasReadOnly = valueOfQuery('pragma query_only');
      // Refused for another reason, it ends.
      database.exec('pragma query_only = 1');
      ignoringFailure(() => statement.get([]));
      database.exec(`pragma query_only = ${Number(wasReadOnly)}`);
      throw error;
    }
  }

  /** A query that is left half read keeps its connection on an old state of the file, where it cannot write. */
  function readRows(query: Libsql.Statement, values: unknown[], take: (row: unknown[]) => void): void {
    const rows = query.iterate(values);
    for (const row of rows) {
      try {
        take(row as unknown[]);
      } catch (error) {
        // Its declarations lack this method.
        (database as Libsql.Database & { interrupt(): void }).interrupt();
        ignoringFailure(() => Array.from(rows));
        throw error;
      }
    }
  }

  function discard(): void {
    // The file stays open, and locked, until the last statement is collected.
    if (database.inTransaction) database.exec('rollback');
    database.close();
  }
  return { run, discard };
}

function ignoringFailure(work: () => unknown): void {
  try {
    work();
  } catch {
    // The failure is what ends the statement.
  }
}

function untagged(value: Uint8Array, charset: Charset | undefined): SqlValue {
  if (value[0] === BYTES_TAG) return value.subarray(1);
  const bytes = fromBytes(value.subarray(1));
  return decodeUtf8(bytes) ?? toPort(bytes, charset);
}

function columnOf(name: string, type: string): SqlColumn {
  const [, precision, scale = 0] = /\((\d+)(?:, *(\d+))?\)/.exec(type) ?? [];
  return {
    name,
    kind: KINDS.find(([pattern]) => pattern.test(type))?.[1],
    ...(precision && { precision: Number(precision), scale: Number(scale) }),
  };
}

function valueOf(value: unknown): SqlValue {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  return value instanceof ArrayBuffer ? new Uint8Array(value) : (value as SqlValue);
}
