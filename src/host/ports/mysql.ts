import { MysqlDialect, type MysqlPool } from 'kysely';
import type Mysql from 'mysql2';
import type { FieldPacket, PoolConnection, ResultSetHeader } from 'mysql2';
import type { SqlColumn, SqlResult, SqlValue } from '../../runtime/ports/sql.js';
import { type Database, NO_ROWS, fromProgram, leavesState, pooled } from './database.js';

/** The protocol's numbers for the types. */
const KINDS: readonly [SqlColumn['kind'], number[]][] = [
  ['decimal', [0, 246]],
  ['integer', [1, 2, 3, 8, 9, 13]],
  ['real', [4, 5]],
  ['date', [7, 10, 11, 12]],
];
const BINARY_CHARSET = 63;

type Done<Result> = (error: unknown, result?: Result) => void;

export async function openMysql(uri: string): Promise<Database> {
  const { default: mysql } = await import('mysql2').catch(() => fromProgram<typeof Mysql>('mysql2'));
  const pool = mysql.createPool({
    uri,
    rowsAsArray: true,
    dateStrings: true,
    jsonStrings: true,
    supportBigNumbers: true,
    maxPreparedStatements: 200,
    flags: ['-LOCAL_FILES'],
  });
  const getConnection = (done: Done<unknown>): void =>
    pool.getConnection((error, connection) => done(error, error ? undefined : clientOf(connection)));
  return {
    ...(await pooled(
      new MysqlDialect({ pool: { getConnection, end: (done: Done<void>) => pool.end(done) } as MysqlPool }),
    )),
    engine: 'mysql',
    tables: 'select table_name from information_schema.tables where table_schema = database()',
    columns: (table) => [
      "select column_name, extra like '%auto_increment%' from information_schema.columns where table_schema = database() and table_name = ",
      { value: table },
      ' order by ordinal_position',
    ],
    readOnly: (isOn) => `set session transaction read ${isOn ? 'only' : 'write'}`,
  };
}

function clientOf(connection: PoolConnection): unknown {
  let isSpent = false;
  function query(text: string, values: (string | number | null)[], done: Done<SqlResult[]>): void {
    const finish = (error: unknown, result: unknown, fields?: FieldPacket[]): void =>
      done(error, error ? undefined : [resultOf(result, fields)]);
    isSpent ||= leavesState(text);
    // `query` would paste the values in, even at a `?` inside a string.
    if (values.length > 0) connection.execute(text, values, finish);
    else connection.query(text, finish);
  }
  return { query, release: () => (isSpent ? connection.destroy() : connection.release()) };
}

function resultOf(result: unknown, fields: readonly FieldPacket[] | undefined): SqlResult {
  // A stored procedure gives a list of results.
  const [first] = fields ?? [];
  if (Array.isArray(first)) return resultOf((result as unknown[])[0], first as FieldPacket[]);
  if (fields) return { ...NO_ROWS, columns: fields.map(columnOf), rows: result as SqlValue[][] };
  const { affectedRows, insertId } = result as ResultSetHeader;
  return { ...NO_ROWS, changed: affectedRows, insertId: insertId ? String(insertId) : undefined };
}

function columnOf({ name, columnType = -1, characterSet, flags, decimals, columnLength = 0 }: FieldPacket): SqlColumn {
  const kind =
    KINDS.find(([, types]) => types.includes(columnType))?.[0] ?? (characterSet === BINARY_CHARSET ? 'binary' : 'text');
  // The length counts the sign and the point.
  const digits = kind === 'decimal' && { precision: columnLength - (decimals > 0 ? 2 : 1), scale: decimals };
  return { name, kind, isNullable: (Number(flags) & 1) === 0, ...digits };
}
