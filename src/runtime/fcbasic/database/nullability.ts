// MySQL says with each result which columns can be NULL. The other engines must be asked about the tables.
import { codeOf } from '../../ports/sql-text.js';
import type { SqlConnection, SqlPart, SqlResult } from '../../ports/sql.js';

type Key = string | number;

/** These can give NULL for a column that never holds it. */
const ADDS_NULLS = /\b((left|right|full)\s+(outer\s+)?join|union|rollup|cube|grouping)\b|\(\s*select\b/i;
const KEEPS_TABLES = /^(select|with|insert|update|delete|replace)\b/i;

/** For each connection and each table, the columns that cannot be NULL. */
const known = new WeakMap<SqlConnection, Map<Key, ReadonlySet<string>>>();

/** The result of a statement, in which each column says whether it can be NULL. */
export async function withNullability(link: SqlConnection, sql: string, result: SqlResult): Promise<SqlResult> {
  const code = codeOf(sql, link.engine);
  const tables = (KEEPS_TABLES.test(code) && known.get(link)) || new Map<Key, ReadonlySet<string>>();
  known.set(link, tables);
  if (ADDS_NULLS.test(code)) return result;
  for (const { origin } of result.columns) {
    if (!origin || tables.has(origin[0])) continue;
    const { rows } = await link.run(questionAbout(origin[0]));
    tables.set(origin[0], new Set(rows.map(([column]) => String(column))));
  }
  const columns = result.columns.map(({ origin, ...column }) =>
    origin ? { ...column, isNullable: !tables.get(origin[0])?.has(String(origin[1])) } : column,
  );
  return { ...result, columns };
}

function questionAbout(table: Key): SqlPart[] {
  if (typeof table === 'number')
    return ['select attnum from pg_attribute where attnotnull and attrelid = ', { value: table }];
  return ['select name from pragma_table_info(', { value: table }, `) where "notnull" or pk > 0`];
}
