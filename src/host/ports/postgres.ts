import { PostgresQueryCompiler } from 'kysely';
import type Pg from 'pg';
import type { FieldDef, PoolClient, QueryArrayConfig, QueryResult } from 'pg';
import { PortError } from '../../runtime/ports/port-error.js';
import { codeOf } from '../../runtime/ports/sql-text.js';
import type { SqlColumn, SqlValue } from '../../runtime/ports/sql.js';
import { CONNECT_MS, type Database, type Link, wayOut } from './database.js';
import { widthOfDate } from './date-width.js';
import { loadDriver } from './drivers.js';
import { addressOf, refuseUnknownTls, socketFor } from './tls.js';

/** By the number of the type. A boolean reads as 1 or 0, as in the other engines. */
const KINDS: Readonly<Record<number, SqlColumn['kind']>> = {
  16: 'integer',
  17: 'binary',
  20: 'integer',
  21: 'integer',
  23: 'integer',
  700: 'real',
  701: 'real',
  1082: 'date',
  1083: 'date',
  1114: 'date',
  1184: 'date',
  1700: 'decimal',
};

const DATE_TYPES: Readonly<Record<number, string>> = { 1082: 'date', 1083: 'time' };

/** What the reading of values and of SQL's strings counts on, whatever the server's defaults. */
const SETTINGS = 'set datestyle = iso; set bytea_output = hex; set standard_conforming_strings = on';
/** Makes the server stop a statement whose connection has gone. It needs PostgreSQL 14, and not on Windows. */
const WATCHES_CLIENT = 'set client_connection_check_interval = 1000';
/** A translated statement can be long, and compiling it to machine code takes longer than any page's query runs. */
const NO_COMPILING = 'set jit = off';
const TLS_OPTIONS = ['ssl', 'sslmode', 'sslcert', 'sslkey', 'sslrootcert', 'sslnegotiation'];
/** The well-known ways out of a database. Only the rights of the account can close them all. */
const FILE_FUNCTION =
  /\b(pg_read_(binary_)?file|pg_ls_\w+|pg_stat_file|pg_file_\w+|lo_(im|ex)port|dblink\w*)(?="?\s*\()/i;
const QUOTED_FILE_FUNCTION = new RegExp(`(?<=")${FILE_FUNCTION.source}`);

export function openPostgres(connectionString: string): Database {
  const pg = loadDriver<typeof Pg>('pg');
  refuseUnknownTls(new URLSearchParams(connectionString.replace(/^[^?]*/, '')), TLS_OPTIONS, 'sslmode=verify-full');
  // The host may also come from the URL's query, or from the environment.
  const address = addressOf(new pg.Client({ connectionString }).host);
  const pool = new pg.Pool({
    connectionString,
    connectionTimeoutMillis: CONNECT_MS,
    keepAlive: true,
    stream: () => socketFor(address),
    allowExitOnIdle: true,
    types: { getTypeParser: parserFor },
  });
  // A broken connection fails its next query. With no listener it would end the process.
  pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));
  const configured = new WeakSet<PoolClient>();

  async function lease(): Promise<Link> {
    const client = await pool.connect();
    if (!configured.has(client)) {
      await client.query(SETTINGS).catch((error: unknown) => {
        client.release(true);
        throw error;
      });
      for (const setting of [WATCHES_CLIENT, NO_COMPILING]) await client.query(setting).catch(() => {});
      configured.add(client);
    }
    return linkOf(client, pg);
  }
  return {
    lease,
    close: () => pool.end(),
    compiler: new PostgresQueryCompiler(),
    engine: 'postgres',
    tables: 'select table_name from information_schema.tables where table_schema = current_schema()',
    columns: (table) => [
      "select column_name, is_identity = 'YES' or coalesce(column_default, '') like 'nextval%' from information_schema.columns where table_schema = current_schema() and lower(table_name) = lower(",
      { value: table },
      ') order by ordinal_position',
    ],
    readOnly: (isOn) => `set session characteristics as transaction read ${isOn ? 'only' : 'write'}`,
    check(text, code) {
      const [name] = /^(copy|load)\b/i.exec(code) ?? FILE_FUNCTION.exec(code) ?? QUOTED_FILE_FUNCTION.exec(text) ?? [];
      if (name) throw wayOut(name);
    },
  };
}

function linkOf(client: PoolClient, { Query }: typeof Pg): Link {
  let isOpen = true;
  function letGo(isBroken: boolean): void {
    if (isOpen) client.release(isBroken);
    isOpen = false;
  }

  async function run(...[text, values, take]: Parameters<Link['run']>): ReturnType<Link['run']> {
    if (!isOpen) throw new PortError('failed', 'The connection is closed.');
    // The extended protocol takes one statement only.
    const query = new Query({ text, values: [...values], rowMode: 'array', queryMode: 'extended' } as QueryArrayConfig);
    const { command, fields, rowCount } = await new Promise<QueryResult>((resolve, reject) => {
      query.on('end', resolve);
      query.on('row', (row) => {
        try {
          if (isOpen) take(row as SqlValue[]);
        } catch (error) {
          reject(error);
          letGo(true);
        }
      });
      query.on('error', (error: Error & { severity?: string }) => {
        reject(error);
        // The server says this before it hangs up, and until then the pool would take the connection for sound.
        if (error.severity === 'FATAL') letGo(true);
      });
      client.query(query);
    });
    // This is all that tells of a commit that failed.
    if (command === 'ROLLBACK' && /^(commit|end)\b/i.test(codeOf(text, 'postgres')))
      throw new PortError('failed', 'The transaction was rolled back, since one of its statements failed.');
    return { columns: fields.map(columnOf), changed: fields.length > 0 ? 0 : (rowCount ?? 0) };
  }
  return { run, giveBack: () => letGo(false), discard: () => letGo(true) };
}

function parserFor(type: number): (text: string) => SqlValue {
  if (type === 16) return (text) => Number(text === 't');
  if (type === 17) return (text) => Buffer.from(text.slice(2), 'hex');
  return KINDS[type] === 'real'
    ? Number
    : KINDS[type] === 'integer'
      ? (text) => (Number.isSafeInteger(Number(text)) ? Number(text) : text)
      : String;
}

function columnOf({ name, dataTypeID, dataTypeModifier, tableID, columnID }: FieldDef): SqlColumn {
  const [kind = 'text', digits] = [KINDS[dataTypeID], dataTypeModifier - 4];
  return {
    name,
    kind,
    ...(tableID > 0 && { origin: [tableID, columnID] }),
    ...(kind === 'text' && digits > 0 && { precision: digits }),
    ...(kind === 'decimal' && digits > 0 && { precision: digits >> 16, scale: digits & 0xffff }),
    ...(kind === 'date' && widthOfDate(DATE_TYPES[dataTypeID] ?? 'timestamp', Math.max(dataTypeModifier, 0))),
  };
}
