// Which column a name means.

import { type Table, isSameName } from '../columns.js';
import type { ColumnName, Query } from '../syntax/ast.js';
import { type Target, quoteName } from '../target.js';
import { readColumn } from '../terms/storing.js';
import { type Term, shapeOf } from '../terms/term.js';
import { wrong } from '../untranslatable.js';

export interface Field {
  readonly name: string;
  readonly term: Term;
}

export interface TranslatedQuery {
  readonly sql: string;
  /** The terms say only what each is. In the SQL they are named `c1`, `c2` and so on. */
  readonly fields: readonly Field[];
}

/** A table or a subquery after `from`. */
export interface Source {
  readonly name: string;
  /** Its name in the translation. */
  readonly alias: string;
  readonly table?: Table;
  readonly fields: readonly Field[];
  /** Columns that `using` has merged with those of an earlier source. */
  readonly merged?: readonly string[];
}

export interface Context {
  readonly target: Target;
  /** Nothing, if there is no such table. */
  readonly findTable: (name: string) => Table | undefined;
  /** True while there is no database to ask, so that any table may have any column. */
  readonly isDry?: boolean;
}

export interface Scope extends Context {
  readonly sources: readonly Source[];
  readonly outer?: Scope;
  /** Whether a row here stands for a group. */
  readonly isGrouped?: boolean;
  /** The items of the select list, where their names can be used. */
  readonly findItem?: (name: string) => Term | undefined;
  /** What `values(column)` gives in `on duplicate key update`. */
  readonly inserted?: Source;
  readonly translateQuery: (query: Query, outer: Scope) => TranslatedQuery;
}

export function tableNamed({ findTable, isDry }: Context, name: string): Table {
  return (
    findTable(name) ??
    (isDry ? { storedName: name, columns: [], uniqueKeys: [] } : wrong(`There is no table "${name}".`))
  );
}

export function sourceOf({ target }: Context, table: Table, name: string, alias = target.alias()): Source {
  return {
    name,
    alias,
    table,
    fields: table.columns.map((column) => ({ name: column.name, term: readColumn(target, column, alias) })),
  };
}

export function derivedSource({ target }: Context, { fields }: TranslatedQuery, name = ''): Source {
  const alias = target.alias();
  return {
    name,
    alias,
    fields: fields.map((field, index) => ({
      ...field,
      term: { ...shapeOf(field.term), sql: `${alias}.c${index + 1}` },
    })),
  };
}

export function sqlOfSource({ table, alias }: Source): string {
  return `${quoteName(table?.storedName ?? '')} as ${alias}`;
}

export function resolve(scope: Scope, column: ColumnName): Term {
  const found = findField(scope, column);
  if (found) return inGroup(scope, found.term);
  const item = column.table === undefined ? scope.findItem?.(column.name) : undefined;
  if (item) return item;
  if (scope.outer) return resolve(scope.outer, column);
  if (scope.isDry) return { sql: quoteName(column.name), type: 'text' };
  return wrong(`There is no column "${column.table === undefined ? '' : `${column.table}.`}${column.name}".`);
}

export function findField(
  { sources }: Pick<Scope, 'sources'>,
  { table, name }: Omit<ColumnName, 'kind'>,
): Field | undefined {
  const found = sources.flatMap((source) => {
    const isMeant =
      table === undefined ? !source.merged?.some((each) => isSameName(each, name)) : isSameName(source.name, table);
    return (isMeant && source.fields.find((field) => isSameName(field.name, name))) || [];
  });
  if (found.length > 1) wrong(`Several tables have a column "${name}".`);
  return found[0];
}

/** MySQL lets any column stand for its group, and PostgreSQL only an aggregate. */
export function inGroup({ isGrouped, target }: Scope, term: Term): Term {
  return isGrouped && !target.isSqlite ? { ...shapeOf(term), sql: `(array_agg(${term.sql}))[1]` } : term;
}
