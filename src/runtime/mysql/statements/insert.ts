// `insert` and `replace`.

import type { Column, Table } from '../columns.js';
import type { Expr, Insert } from '../syntax/ast.js';
import { type Target, quoteName, quoteText } from '../target.js';
import { keyOf } from '../terms/compare.js';
import { readColumn, storedValue, writeColumn } from '../terms/storing.js';
import { NULL, type Term } from '../terms/term.js';
import { wrong } from '../untranslatable.js';
import { assignmentsOf, columnNamed, orEmpty, valueFor } from './change.js';
import type { Plan, Step } from './plan.js';
import { type Context, type Scope, type Source, derivedSource, sourceOf, sqlOfSource, tableNamed } from './scope.js';
import { scopeOf, translateQuery } from './select.js';

const DEFAULT: Expr = { kind: 'Default' };

/** Rows that one step can insert: they all leave their key to the engine, or none does. */
interface Batch {
  readonly isGenerating: boolean;
  readonly rows: string[][];
  /** For `insert ... select`, whose one row has the columns of this. */
  readonly from?: string;
}

export function translateInsert(context: Context, insert: Insert): Plan {
  const { target } = context;
  const table = tableNamed(context, insert.table);
  const source = sourceOf(context, table, insert.table);
  const hasNoValues = Array.isArray(insert.rows) && (insert.rows as Expr[][]).every((row) => row.length === 0);
  const given = insert.columns?.map((name) => columnNamed(context, table, name)) ?? (hasNoValues ? [] : table.columns);
  const columns = [
    ...given,
    ...table.columns.filter((column) => (column.startsNow || column.isGenerated) && !given.includes(column)),
  ];
  const key = columns.find(({ isGenerated }) => isGenerated);
  const replacesByHand = insert.onDuplicate === 'replace' && !target.isSqlite && table.uniqueKeys.length > 0;
  const verb = insert.onDuplicate === 'replace' && target.isSqlite ? 'replace' : 'insert';
  const names = columns.map(({ storedName }) => quoteName(storedName)).join(', ');

  const steps = batchesOf(scopeOf(context), insert, table, columns, given.length, replacesByHand).flatMap(
    (batch): Step[] => {
      const { isGenerating, rows, from } = batch;
      const lists = rows.map((row) => row.join(', '));
      const deletion = replacesByHand ? removal(target, source, columns, batch) : undefined;
      // A select may read the rows that it replaces, so they go in its own statement, and it waits for that.
      // SQLite needs the `where` too, or it would take an `on conflict` for part of a join.
      const [start, where] =
        deletion && from
          ? [`with gone as (${deletion} returning 1) `, '(select count(*) from gone) >= 0']
          : ['', 'true'];
      const values = from
        ? `(${names}) select ${lists.join()}${from} where ${where}`
        : names
          ? `(${names}) values (${lists.join('), (')})`
          : 'default values';
      const sql = `${start}${verb} into ${sqlOfSource(source)} ${values}${onConflict(context, insert, source, given)}`;
      const before: Step[] = deletion && !from ? [{ sql: deletion }] : [];
      if (!key) return [...before, { sql, gives: 'count' }];
      return [
        ...before,
        { sql: `${sql} returning ${quoteName(key.storedName)}`, gives: isGenerating ? 'generated keys' : 'given keys' },
        ...(target.isSqlite || (isGenerating && !from) || !given.includes(key) ? [] : [{ sql: catchUp(table, key) }]),
      ];
    },
  );
  // Two pages that replace one row at the same time would both find it gone.
  const turn = { sql: `select pg_advisory_xact_lock(hashtext(${quoteText(target, table.storedName)}))` };
  return { steps: replacesByHand ? [turn, ...steps] : steps };
}

/** PostgreSQL's counter does not notice keys that it has not given out. */
export function catchUp(table: Table, key: Column, least = '0'): string {
  const counter = counterOf(table, key);
  const highest = `greatest(max(${quoteName(key.storedName)}), ${least})`;
  return `select setval(${counter}, ${highest}) from ${quoteName(table.storedName)} having ${highest} > coalesce(pg_sequence_last_value(${counter}), 0)`;
}

function counterOf(table: Table, key: Column): string {
  const names = [quoteName(table.storedName), key.storedName].map((name) => quoteText({ isSqlite: false }, name));
  return `pg_get_serial_sequence(${names.join(', ')})`;
}

function batchesOf(
  scope: Scope,
  { rows }: Insert,
  table: Table,
  columns: readonly Column[],
  givenCount: number,
  isEachAlone: boolean,
): Batch[] {
  const { target } = scope;
  const keyPlace = columns.findIndex(({ isGenerated }) => isGenerated);

  function rowOf(
    count: number,
    termFor: (column: Column, index: number) => Term,
    isLenient: boolean,
  ): Omit<Batch, 'from'> {
    if (count !== givenCount && !(scope.isDry && (givenCount === 0 || count === 0)))
      wrong(`There are ${count} values for ${givenCount} columns.`);
    const terms = columns.map((column, index) =>
      index < count ? termFor(column, index) : valueFor(scope, column, DEFAULT),
    );
    const [key, term = NULL] = [columns[keyPlace], terms[keyPlace]];
    // MySQL generates a key for NULL and for 0. A table of the engine's own keeps a 0.
    const isZero =
      key && !key.isNative && term.constant !== undefined && storedValue(key, term.constant, false) === '0';
    const isGenerating = term.type === 'null' || !!isZero;
    const row = columns.map((column, index) => {
      const value = terms[index] ?? NULL;
      if (column !== key) return isLenient || value.type !== 'null' ? orEmpty(scope, column, value) : 'null';
      const next = target.isSqlite ? 'null' : `nextval(${counterOf(table, key)})`;
      if (isGenerating) return target.isSqlite || !Array.isArray(rows) ? next : 'default';
      const sql = writeColumn(target, column, value);
      return value.constant === undefined ? `coalesce(nullif(${sql}, 0), ${next})` : sql;
    });
    return { isGenerating, rows: [row] };
  }

  if ('kind' in rows) {
    const query = translateQuery(rows, scope);
    const { alias, fields } = derivedSource(scope, query);
    if (scope.isDry) return [];
    return [
      {
        ...rowOf(fields.length, (_, index) => fields[index]?.term ?? NULL, true),
        from: ` from (${query.sql}) as ${alias}`,
      },
    ];
  }
  const batches: Batch[] = [];
  for (const exprs of rows) {
    if (scope.isDry) for (const expr of exprs) valueFor(scope, columnNamed(scope, table, ''), expr);
    const next = rowOf(
      exprs.length,
      (column, index) => valueFor(scope, column, exprs[index] ?? DEFAULT),
      rows.length > 1,
    );
    const last = batches.at(-1);
    if (last?.isGenerating === next.isGenerating && !isEachAlone) last.rows.push(...next.rows);
    else batches.push(next);
  }
  return batches;
}

function onConflict(
  context: Context,
  { onDuplicate, table: name }: Insert,
  source: Source,
  given: readonly Column[],
): string {
  if (onDuplicate === undefined || onDuplicate === 'replace') return '';
  if (onDuplicate === 'ignore') return ' on conflict do nothing';
  const table = source.table as Table;
  const scope = { ...scopeOf(context, [source]), inserted: sourceOf(context, table, name, 'excluded') };
  const update = `do update set ${assignmentsOf(scope, source, onDuplicate)}`;
  if (context.target.isSqlite) return ` on conflict ${update}`;
  // PostgreSQL watches one key only.
  const key = table.uniqueKeys.find(({ columns }) =>
    columns.every((column) => given.some(({ storedName }) => storedName === column)),
  );
  return key ? ` on conflict (${key.target}) ${update}` : '';
}

/** PostgreSQL has no `replace`, so the rows that are in the way are deleted first. */
function removal(
  target: Target,
  source: Source,
  columns: readonly Column[],
  { rows: [row = []], from = '' }: Batch,
): string | undefined {
  const { storedName, uniqueKeys } = source.table as Table;
  const known = columns
    .map((column, index) => ({ column, value: row[index] ?? 'null' }))
    .filter(({ value }) => !/^(default$|null$|nextval\()/.test(value));
  const fresh = target.alias();
  const tests = uniqueKeys.flatMap((key) => {
    const parts = known.filter(({ column }) => key.columns.includes(column.storedName));
    const sides = parts.map(({ column }) =>
      [source.alias, fresh].map((alias) => keyOf(target, readColumn(target, column, alias))).join(' = '),
    );
    return parts.length === key.columns.length ? [sides.join(' and ')] : [];
  });
  if (tests.length === 0) return undefined;
  // The empty select gives each value the type of its column.
  const typed = `select ${known.map(({ column }) => quoteName(column.storedName)).join(', ')} from ${quoteName(storedName)} where false`;
  const values = `${typed} union all select ${known.map(({ value }) => value).join(', ')}${from}`;
  return `delete from ${sqlOfSource(source)} using (${values}) as ${fresh} where ${tests.join(' or ')}`;
}
