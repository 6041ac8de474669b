// `update` and `delete`.

import { type Column, type Table, isSameName } from '../columns.js';
import { callFunction } from '../functions/call.js';
import type { Assignment, Change, Expr } from '../syntax/ast.js';
import { quoteName } from '../target.js';
import { emptyValue, writeColumn } from '../terms/storing.js';
import { NULL, type Term, textConstant } from '../terms/term.js';
import { wrong } from '../untranslatable.js';
import { clause, condition, sortKey, translate } from './expressions.js';
import type { Plan } from './plan.js';
import { type Context, type Scope, type Source, sourceOf, sqlOfSource, tableNamed } from './scope.js';
import { limitClause, scopeOf } from './select.js';

export function translateChange(context: Context, change: Change): Plan {
  const source = sourceOf(context, tableNamed(context, change.table), change.alias ?? change.table);
  const scope = scopeOf(context, [source]);
  const table = sqlOfSource(source);
  let where = change.where ? ` where ${condition(scope, change.where)}` : '';
  if (change.limit) {
    const row = `${source.alias}.${context.target.isSqlite ? 'rowid' : 'ctid'}`;
    const order = change.order.flatMap(({ expr, isDescending }) =>
      sortKey(scope, translate(scope, expr), isDescending),
    );
    where = ` where ${row} in (select ${row} from ${table}${where}${clause('order by', order)}${limitClause(change.limit)})`;
  }
  const start =
    change.kind === 'Delete'
      ? `delete from ${table}`
      : `update ${table} set ${assignmentsOf(scope, source, change.assignments)}`;
  return { steps: [{ sql: start + where, gives: 'count' }] };
}

/** As in MySQL, each assignment sees those before it, and a row that changes gets the time in its `timestamp`. */
export function assignmentsOf(scope: Scope, source: Source, assignments: readonly Assignment[]): string {
  const { target } = scope;
  const table = source.table as Table;
  const values = new Map<Column, string>();
  let { fields } = source;
  for (const assignment of assignments) {
    const column = columnNamed(scope, table, assignment.column);
    const term = valueFor({ ...scope, sources: [{ ...source, fields }] }, column, assignment.value);
    values.set(column, orEmpty(scope, column, term));
    fields = fields.map((field) => (field.name === column.name ? { ...field, term } : field));
  }
  const stored = (column: Column): string => `${source.alias}.${quoteName(column.storedName)}`;
  const differences = Array.from(
    values,
    ([column, value]) => `${stored(column)} is distinct from ${value}${target.isSqlite ? ' collate binary' : ''}`,
  );
  for (const column of table.columns.filter((each) => each.followsUpdates && !values.has(each)))
    values.set(
      column,
      `case when ${differences.join(' or ')} then ${writeColumn(target, column, now(scope))} else ${stored(column)} end`,
    );
  return Array.from(values, ([column, value]) => `${quoteName(column.storedName)} = ${value}`).join(', ');
}

export function columnNamed({ isDry }: Context, { columns }: Table, name: string): Column {
  const found = columns.find((column) => isSameName(column.name, name));
  if (!found && !isDry) wrong(`There is no column "${name}".`);
  return found ?? { name, storedName: name, type: 'text', isNullable: true, isGenerated: false, isPrimary: false };
}

/** `default` is the column's own, and NULL in a `timestamp` the time. */
export function valueFor(scope: Scope, column: Column, expr: Expr): Term {
  if (expr.kind !== 'Default') {
    const term = translate(scope, expr);
    return term.type === 'null' && column.type === 'timestamp' && !column.isNullable ? now(scope) : term;
  }
  if (column.isNative && !column.isGenerated) wrong(`The default of "${column.name}" is not known.`);
  return column.startsNow
    ? now(scope)
    : typeof column.default === 'string'
      ? textConstant(scope.target, column.default)
      : NULL;
}

/** Where a column cannot be NULL, MySQL stores its empty value in place of one. */
export function orEmpty({ target }: Context, column: Column, term: Term): string {
  const sql = writeColumn(target, column, term);
  if (column.isNullable || column.isNative || term.constant !== undefined) return sql;
  const empty = writeColumn(target, column, textConstant(target, emptyValue(column)));
  return term.type === 'null' ? empty : `coalesce(${sql}, ${empty})`;
}

function now({ target }: Context): Term {
  return callFunction(target, 'now', []);
}
