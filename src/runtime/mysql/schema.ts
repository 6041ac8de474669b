// Asks an engine what its tables are.

import type { SqlConnection, SqlValue } from '../ports/sql.js';
import { type Column, type ColumnNote, NOTE_MARK, type Table } from './columns.js';
import { quoteName, quoteText } from './target.js';

const SQLITE_NOTE = new RegExp(String.raw`"((?:[^"]|"")+)" /\*(${NOTE_MARK}(?:\\.|[^\\/])*)\*/`, 'g');
const POSTGRES_TYPES: Readonly<Record<string, string>> = {
  int2: 'int',
  int4: 'int',
  int8: 'int',
  float4: 'double',
  float8: 'double',
  text: 'text',
  varchar: 'text',
  date: 'date',
  timestamp: 'datetime',
  bytea: 'blob',
};

/** As pages spelt them when they made them. */
export async function readTableNames(connection: SqlConnection): Promise<string[]> {
  if (connection.engine !== 'postgres') return connection.tables();
  const { rows } = await connection.run(
    "select relname, obj_description(oid, 'pg_class') from pg_class where relnamespace = to_regnamespace(quote_ident(current_schema())) and relkind in ('r', 'v', 'p', 'f')",
  );
  return rows
    .map(([name, note]) => {
      const spelt = String(note).slice(NOTE_MARK.length);
      return spelt.toLowerCase() === name ? spelt : String(name);
    })
    .sort();
}

/** The name of each of SQLite's tables and views, and for a table of the site the statement that made it. */
export async function readSqliteDefinitions(connection: SqlConnection): Promise<Map<string, string | undefined>> {
  const { rows } = await connection.run(
    "select name, iif(type = 'table' and name not glob 'ssic_*' and not exists (select 1 from sqlite_temp_master), sql, null) " +
      "from sqlite_master where type in ('table', 'view') and name not glob 'sqlite_*'",
  );
  return new Map(rows.map(([name, sql]) => [String(name), sql === null ? undefined : String(sql)]));
}

/** The name ignores case. */
export async function readTable(connection: SqlConnection, name: string): Promise<Table | undefined> {
  return connection.engine === 'sqlite' ? readSqliteTable(connection, name) : readPostgresTable(connection, name);
}

async function readSqliteTable(connection: SqlConnection, name: string): Promise<Table | undefined> {
  const made = (master: string): string =>
    `select name, sql from ${master} where name = ?1 collate nocase and type in ('table', 'view')`;
  const { rows } = await connection.run([
    'select c.name, c.type, c."notnull", c.pk, t.name, iif(c.cid = 0, t.sql, null) from pragma_table_info(',
    { value: name },
    `) as c, (${made('sqlite_temp_master')} union all ${made('sqlite_master')} limit 1) as t order by c.cid`,
  ]);
  const [first] = rows;
  if (!first) return undefined;
  const notes = new Map(
    Array.from(String(first[5]).matchAll(SQLITE_NOTE), ([, column = '', note]) => [column.replaceAll('""', '"'), note]),
  );
  const keyCount = rows.filter((row) => row[3] !== 0).length;
  const columns = rows.map(([column, type, isNotNull, place]): Column => {
    const isGenerated = place === 1 && keyCount === 1 && /^integer$/i.test(String(type));
    // Such a table holds whatever it was given, except that a column of text holds text.
    const native = isGenerated
      ? 'int'
      : /char|text|clob/i.test(String(type)) && !/int/i.test(String(type))
        ? 'text'
        : 'any';
    return {
      ...noted(column, notes.get(String(column)), native),
      isNullable: !isNotNull && !isGenerated,
      isGenerated,
      isPrimary: place !== 0,
    };
  });
  return { storedName: String(first[4]), definition: String(first[5]), columns, uniqueKeys: [] };
}

async function readPostgresTable(connection: SqlConnection, name: string): Promise<Table | undefined> {
  const spellings = [name, name.toLowerCase()].map(
    (each) => `to_regclass(${quoteText({ isSqlite: false }, quoteName(each))})`,
  );
  const anyCase = `(select min(oid) from pg_class where lower(relname) = lower(${quoteText({ isSqlite: false }, name)}) and pg_table_is_visible(oid))`;
  const table = `coalesce(${spellings.join(', ')}, cast(${anyCase} as regclass))`;
  // Each column lists the unique indexes that have it, whether bare or inside an expression.
  const keys =
    "select json_agg(json_build_array(indexrelid, indisprimary, indexprs is null, (select string_agg(pg_get_indexdef(indexrelid, n, false), ', ' order by n) from generate_series(1, indnkeyatts) as n))) " +
    "from pg_index where indrelid = attrelid and indisunique and indpred is null and (attnum = any(indkey) or attnum in (select refobjsubid from pg_depend where classid = 'pg_class'::regclass and objid = indexrelid))";
  const { rows } = await connection.run(
    `select attname, (select typname from pg_type where oid = atttypid), attnotnull, col_description(attrelid, attnum), ` +
      `pg_get_serial_sequence(cast(cast(attrelid as regclass) as text), attname) is not null, (select relname from pg_class where oid = attrelid), (${keys}) ` +
      `from pg_attribute where attrelid = ${table} and attnum > 0 and not attisdropped order by attnum`,
  );
  if (!rows[0]) return undefined;
  const uniqueKeys = new Map<string, { columns: string[]; target: string; isBare: boolean }>();
  const columns = rows.map(([column, type, isNotNull, note, isGenerated, , indexes]): Column => {
    const own = JSON.parse(String(indexes ?? '[]')) as [
      id: string,
      isPrimary: boolean,
      isBare: boolean,
      target: string,
    ][];
    for (const [id, , isBare, target] of own)
      uniqueKeys.set(id, { columns: [...(uniqueKeys.get(id)?.columns ?? []), String(column)], target, isBare });
    const facts = {
      isNullable: !isNotNull,
      isGenerated: !!isGenerated,
      isPrimary: own.some(([, isPrimary]) => isPrimary),
    };
    return { ...noted(column, String(note), POSTGRES_TYPES[String(type)] ?? 'any'), ...facts };
  });
  // A key that ignores case catches all that its exact twin does.
  return {
    storedName: String(rows[0][5]),
    columns,
    uniqueKeys: [...uniqueKeys.values()].sort((a, b) => Number(a.isBare) - Number(b.isBare)),
  };
}

/** A column that has been renamed since keeps the rest of its note. */
function noted(
  column: SqlValue | undefined,
  text: string | undefined,
  nativeType: string,
): ColumnNote & Pick<Column, 'storedName' | 'isNative'> {
  const storedName = String(column);
  if (!text?.startsWith(NOTE_MARK)) return { name: storedName, storedName, type: nativeType, isNative: true };
  const note = JSON.parse(text.slice(NOTE_MARK.length)) as ColumnNote;
  return { ...note, name: note.name.toLowerCase() === storedName.toLowerCase() ? note.name : storedName, storedName };
}
