import type { Socket } from 'node:net';
import { MysqlQueryCompiler } from 'kysely';
import type Mysql from 'mysql2';
import type { FieldPacket, Pool, PoolConnection, ResultSetHeader } from 'mysql2';
import { PortError } from '../../runtime/ports/port-error.js';
import type { SqlColumn, SqlValue } from '../../runtime/ports/sql.js';
import { CONNECT_MS, type Database, type Link, wayOut } from './database.js';
import { widthOfDate } from './date-width.js';
import { loadDriver } from './drivers.js';
import { readMysqlUrl } from './mysql-url.js';
import { addressOf, socketFor } from './tls.js';

/** The protocol's numbers for the types. */
const KINDS: readonly [SqlColumn['kind'], number[]][] = [
  ['decimal', [0, 246]],
  ['integer', [1, 2, 3, 8, 9, 13]],
  ['real', [4, 5]],
  ['date', [7, 10, 11, 12]],
];
const BINARY_CHARSET = 63;
/** The length of a text column is that of its longest value in utf8mb4, in which results come. */
const BYTES_PER_CHARACTER = 4;
const DATE_TYPES: Readonly<Record<number, string>> = { 10: 'date', 11: 'time', 14: 'date' };
const MOST_SECOND_DIGITS = 6;
const FLOAT = 4;
/** The `decimals` of a column that has no fixed number of them. */
const ANY_DECIMALS = 31;
/** The well-known ones. Only the rights of the account can close them all. */
const WAY_OUT = /\bload_file(?=\s*\()|\binto\s+(out|dump)file\b|^load\s+(data|xml)\b|^install\b|\bsoname(?=\s+_)/i;

export function openMysql(url: string): Database {
  const mysql = loadDriver<typeof Mysql>('mysql2');
  const { hostname, port } = new URL(url);
  const address = addressOf(hostname);
  const given = readMysqlUrl(url);
  const stream = (): Socket =>
    socketFor(address).connect({ host: address, port: Number(port || 3306), noDelay: true, keepAlive: true });
  const server = given.ssl && address ? { ...given, stream } : given;
  const pool = mysql.createPool({
    ...server,
    rowsAsArray: true,
    dateStrings: true,
    jsonStrings: true,
    supportBigNumbers: true,
    maxPreparedStatements: 200,
    flags: ['-LOCAL_FILES'],
  });
  pool.on('connection', (connection) => {
    // The pool listens for one error only, and a second would end the process.
    connection.on('error', () => {});
    // A server can have this off, and a write would then be lost when its connection closes.
    connection.query('set autocommit = 1', () => {});
  });

  /** The server goes on with a statement whose connection has gone. */
  function kill(thread: number): void {
    const connection = mysql.createConnection({ ...server }).on('error', () => {});
    connection.query({ sql: `kill ${thread}`, timeout: CONNECT_MS }, () => connection.destroy());
  }

  return {
    lease: async () => linkOf(await take(pool), kill),
    close: () => new Promise((resolve) => pool.end(() => resolve())),
    compiler: new MysqlQueryCompiler(),
    engine: 'mysql',
    tables: 'select table_name from information_schema.tables where table_schema = database()',
    columns: (table) => [
      "select column_name, extra like '%auto_increment%' from information_schema.columns where table_schema = database() and table_name = ",
      { value: table },
      ' order by ordinal_position',
    ],
    readOnly: (isOn) => `set session transaction read ${isOn ? 'only' : 'write'}`,
    check(text, code) {
      const [name] = WAY_OUT.exec(code) ?? /(?<=`)load_file(?=`\s*\()/i.exec(text) ?? [];
      if (name) throw wayOut(name);
    },
  };
}

/** The pool's own queue has no time limit. */
function take(pool: Pool): Promise<PoolConnection> {
  return new Promise((resolve, reject) => {
    let isLate = false;
    const timer = setTimeout(() => {
      isLate = true;
      reject(new PortError('failed', 'No connection to the database came free in time.'));
    }, CONNECT_MS);
    pool.getConnection((error, connection) => {
      clearTimeout(timer);
      if (error) reject(error);
      else if (isLate) connection.release();
      else resolve(connection);
    });
  });
}

function linkOf(connection: PoolConnection, kill: (thread: number) => void): Link {
  let isOpen = true;
  /** Fails the statement that is running. The driver tells a statement nothing when its connection breaks. */
  let abandon: ((error: unknown) => void) | undefined;
  const onError = (error: unknown): void => {
    isOpen = false;
    abandon?.(error);
  };
  connection.on('error', onError);

  function discard(reason: unknown = new PortError('failed', 'The connection is closed.')): void {
    if (isOpen && abandon) kill(connection.threadId);
    onError(reason);
    connection.destroy();
  }

  const run: Link['run'] = (text, values, takeRow) =>
    new Promise<Awaited<ReturnType<Link['run']>>>((resolve, reject) => {
      if (!isOpen) throw new PortError('failed', 'The connection is closed.');
      abandon = reject;
      let [results, fields]: [number, FieldPacket[] | undefined] = [0, undefined];
      let header: ResultSetHeader | undefined;
      // `query` would paste the values in, even at a `?` inside a string.
      const query = values.length > 0 ? connection.execute(text, [...values]) : connection.query(text);
      query.on('error', reject);
      // A stored procedure gives several results, of which the first counts.
      query.on('fields', (given: FieldPacket[] | undefined) => (fields = ++results === 1 ? given : fields));
      query.on('result', (row: unknown[] | ResultSetHeader) => {
        if (results > 1 || !isOpen) return;
        try {
          if (Array.isArray(row)) takeRow(row.map((value, index) => valueOf(value, fields?.[index])));
          else header = row;
        } catch (error) {
          discard(error);
        }
      });
      query.on('end', () =>
        resolve({
          columns: fields?.map(columnOf) ?? [],
          changed: header?.affectedRows ?? 0,
          insertId: header?.insertId ? String(header.insertId) : undefined,
        }),
      );
    }).finally(() => (abandon = undefined));

  function giveBack(): void {
    connection.off('error', onError);
    if (isOpen) connection.release();
    else connection.destroy();
  }
  return { run, giveBack, discard };
}

function valueOf(value: unknown, field: FieldPacket | undefined): SqlValue {
  // With values bound, a FLOAT comes as its bits, and 1.1 as 1.100000023841858. The server prints six digits.
  if (typeof value === 'number' && field?.columnType === FLOAT)
    return Number(field.decimals < ANY_DECIMALS ? value.toFixed(field.decimals) : value.toPrecision(6));
  // The driver makes objects of geometry.
  const isShape = value instanceof Object && !(value instanceof Uint8Array);
  return isShape ? JSON.stringify(value) : (value as SqlValue);
}

function columnOf({ name, columnType = -1, characterSet, flags, decimals, columnLength = 0 }: FieldPacket): SqlColumn {
  const kind =
    KINDS.find(([, types]) => types.includes(columnType))?.[0] ?? (characterSet === BINARY_CHARSET ? 'binary' : 'text');
  // The length counts the sign and the point.
  const digits = kind === 'decimal' && { precision: columnLength - (decimals > 0 ? 2 : 1), scale: decimals };
  return {
    name,
    kind,
    isNullable: (Number(flags) & 1) === 0,
    ...((Number(flags) & 2) !== 0 && { isPrimary: true }),
    ...digits,
    ...(kind === 'text' && { precision: Math.floor(columnLength / BYTES_PER_CHARACTER) }),
    ...(kind === 'date' &&
      widthOfDate(DATE_TYPES[columnType] ?? 'datetime', decimals <= MOST_SECOND_DIGITS ? decimals : 0)),
  };
}
