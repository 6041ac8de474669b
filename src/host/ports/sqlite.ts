import { SqliteDialect, type SqliteDatabase } from 'kysely';
import type Libsql from 'libsql';
import { PortError } from '../../runtime/ports/port-error.js';
import { scanSql } from '../../runtime/ports/sql-text.js';
import type { SqlColumn, SqlResult, SqlValue } from '../../runtime/ports/sql.js';
import { type Database, NO_ROWS, fromProgram, leavesState } from './database.js';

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

type Client = SqliteDatabase & { isSpent: boolean };

export async function openSqlite(path: string): Promise<Database> {
  const { default: Sqlite } = await import('libsql').catch(() => fromProgram<typeof Libsql>('libsql'));
  const idle: Client[] = [];
  return {
    engine: 'sqlite',
    // A transaction belongs to its connection, so pages cannot share one.
    async lease() {
      const client = idle.pop() ?? clientOf(new Sqlite(path));
      const dialect = new SqliteDialect({ database: client });
      const driver = dialect.createDriver();
      await driver.init();
      const done = async (): Promise<void> => {
        if (path === ':memory:' || client.isSpent || idle.length >= MAX_IDLE) await driver.destroy();
        else idle.push(client);
      };
      return { dialect, driver, done };
    },
    tables: "select name from sqlite_master where type in ('table', 'view') and name not glob 'sqlite_*'",
    columns: (table) => [
      'with c as (select * from pragma_table_info(',
      { value: table },
      ")) select name, pk = 1 and upper(type) = 'INTEGER' and (select max(pk) from c) = 1 from c order by cid",
    ],
    readOnly: (isOn) => `pragma query_only = ${Number(isOn)}`,
    async close() {
      for (const client of idle.splice(0)) client.close();
    },
  };
}

function clientOf(database: Libsql.Database): Client {
  const statements = new Map<string, Libsql.Statement>();
  let isSetUp = false;

  function run(text: string, values: readonly unknown[]): SqlResult {
    if (!isSetUp) database.exec('pragma journal_mode = wal');
    isSetUp = true;
    client.isSpent ||= leavesState(text);
    if (statements.size >= MAX_STATEMENTS) statements.clear();
    const statement = statements.get(text) ?? database.prepare(checked(text)).safeIntegers(true);
    // libsql binds every number as a real, so 5 would go into a text column as 5.0.
    const bound = values.map((value) =>
      Number.isSafeInteger(value) ? BigInt(value as number) : value instanceof Uint8Array ? Buffer.from(value) : value,
    );
    const columns = statement.columns().map(({ name, type }) => columnOf(name, type ?? ''));
    // One that finds the database busy stays active, and blocks any commit, until it is run again.
    statements.set(text, statement);
    if (columns.length > 0) {
      const rows = (statement.raw(true).all(bound) as unknown[][]).map((row) => row.map(valueOf));
      // The columns of a query change with its tables.
      statements.delete(text);
      return { ...NO_ROWS, columns, rows };
    }
    const { changes, lastInsertRowid } = statement.run(bound);
    return {
      ...NO_ROWS,
      changed: Number(changes),
      insertId: /^\s*(insert|replace)/i.test(text) ? String(lastInsertRowid) : undefined,
    };
  }
  const prepare = (text: string): unknown => ({
    reader: true,
    all: (values: readonly unknown[]) => [run(text, values)],
  });
  const client = { prepare, close: () => void database.close(), isSpent: false } as Client;
  return client;
}

/** SQLite would ignore a second statement in silence, and some of its statements reach other files. */
function checked(text: string): string {
  const pieces = scanSql(text, 'sqlite').filter(({ kind }) => kind !== 'comment');
  const code = pieces
    .map((piece) => (piece.kind === 'code' ? piece.text : ' _ '))
    .join(' ')
    .trim();
  const words = pieces.map((piece) => piece.text).join(' ');
  if (
    /^(explain\b.*?)?(attach\b|vacuum\b.*\binto\b)|\bload_extension\b/is.test(code) ||
    /^\s*pragma\b.*_store_directory/is.test(words)
  )
    throw new PortError('denied', 'SQL cannot attach a database, write another file or load an extension.');
  if (
    !/^[a-z(]/i.test(code) ||
    (/;\s*[^\s;]/.test(code) && !/^create\s+(temp\w*\s+)?trigger\b.*\bend[\s;]*$/is.test(code))
  )
    throw new PortError('failed', 'The SQL must be exactly one statement.');
  return text;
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
