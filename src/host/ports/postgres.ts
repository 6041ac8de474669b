import { PostgresDialect, type PostgresPool } from 'kysely';
import type Pg from 'pg';
import type { FieldDef, QueryArrayConfig } from 'pg';
import type { SqlColumn, SqlResult, SqlValue } from '../../runtime/ports/sql.js';
import { type Database, fromProgram, leavesState, pooled } from './database.js';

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

export async function openPostgres(connectionString: string): Promise<Database> {
  const { default: pg } = await import('pg').catch(() => fromProgram<typeof Pg>('pg'));
  const pool = new pg.Pool({
    connectionString,
    connectionTimeoutMillis: 10_000,
    allowExitOnIdle: true,
    types: { getTypeParser: parserFor },
  });
  // A broken connection fails its next query. With no listener it would end the process.
  pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));

  async function connect(): Promise<unknown> {
    const client = await pool.connect();
    let isSpent = false;
    async function query(text: string, values: unknown[]): Promise<{ rows: SqlResult[] }> {
      isSpent ||= leavesState(text);
      // The extended protocol takes one statement only.
      const { fields, rows, rowCount } = await client.query<SqlValue[]>({
        text,
        values,
        rowMode: 'array',
        queryMode: 'extended',
      } as QueryArrayConfig);
      return { rows: [{ columns: fields.map(columnOf), rows, changed: fields.length > 0 ? 0 : (rowCount ?? 0) }] };
    }
    return { query, release: () => client.release(isSpent) };
  }
  return {
    ...(await pooled(new PostgresDialect({ pool: { connect, end: () => pool.end() } as PostgresPool }))),
    engine: 'postgres',
    tables: 'select table_name from information_schema.tables where table_schema = current_schema()',
    columns: (table) => [
      "select column_name, is_identity = 'YES' or coalesce(column_default, '') like 'nextval%' from information_schema.columns where table_schema = current_schema() and lower(table_name) = lower(",
      { value: table },
      ') order by ordinal_position',
    ],
    readOnly: (isOn) => `set session characteristics as transaction read ${isOn ? 'only' : 'write'}`,
  };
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

function columnOf({ name, dataTypeID, dataTypeModifier }: FieldDef): SqlColumn {
  const [kind = 'text', digits] = [KINDS[dataTypeID], dataTypeModifier - 4];
  return { name, kind, ...(kind === 'decimal' && digits > 0 && { precision: digits >> 16, scale: digits & 0xffff }) };
}
