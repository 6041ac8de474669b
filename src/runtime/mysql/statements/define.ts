// Making and altering tables.

import { type Column, type ColumnNote, NOTE_MARK, type Table, isSameName, scaleOf, typeOf } from '../columns.js';
import type { AlterTable, ColumnDefinition, CreateTable, Key } from '../syntax/ast.js';
import { type Target, quoteName, quoteText } from '../target.js';
import { keyOf } from '../terms/compare.js';
import { isNumeric } from '../terms/term.js';
import { emptyValue, literalFor, readColumn, storedValue } from '../terms/storing.js';
import { refuse, wrong } from '../untranslatable.js';
import { columnNamed } from './change.js';
import { translate } from './expressions.js';
import { catchUp } from './insert.js';
import { type Context, tableNamed } from './scope.js';
import { scopeOf } from './select.js';

/** PostgreSQL cuts a longer name. */
const MAX_NAME_BYTES = 63;

/** A new table: what makes it, and what adds its keys, which an import does after the rows. */
export interface NewTable {
  readonly table: Table;
  readonly creation: readonly string[];
  readonly keys: readonly string[];
}

export function defineTable(context: Context, create: CreateTable): NewTable {
  const { target } = context;
  const { isSqlite } = target;
  const definitions = create.elements.filter((element) => element.kind === 'Column');
  const keys = create.elements.flatMap((element) => keysOf(element));
  const primary = keys.find(({ role }) => role === 'primary')?.columns ?? [];
  const firstStamp = definitions.find(({ type }) => type === 'timestamp');
  const columns = definitions.map((definition) => {
    const isPrimary = primary.some((name) => isSameName(name, definition.name));
    // SQLite has always generated this one's keys.
    const isRowKey = isPrimary && primary.length === 1 && definition.type === 'integer' && !definition.sizes;
    return columnOf(
      context,
      { ...definition, isGenerated: definition.isGenerated ?? isRowKey },
      isPrimary,
      definition === firstStamp,
    );
  });
  const table: Table = { storedName: storedName(target, create.table), columns, uniqueKeys: [] };
  const generated = columns.find(({ isGenerated }) => isGenerated);
  if (generated && !keys.some((key) => isSameName(key.columns[0] ?? '', generated.name)))
    refuse('"auto_increment" on a column that is not the first of a key');

  // In SQLite a generated key must be the primary one, so any other becomes a unique index.
  const isInline = (key: Key): boolean =>
    key.role === 'primary' && (!isSqlite || !generated || (key.columns.length === 1 && generated.isPrimary));
  const primaryKey =
    keys.some(isInline) && !(isSqlite && generated)
      ? [`primary key (${primary.map((name) => quoteName(columnNamed(context, table, name).storedName)).join(', ')})`]
      : [];
  const name = quoteName(table.storedName);
  const parts = [...columns.map((column) => columnSql(target, column)), ...primaryKey];
  const needsIndex = (key: Key): boolean =>
    !isInline(key) || (!isSqlite && key.columns.some((each) => typeOf(columnNamed(context, table, each)) === 'text'));
  return {
    table,
    creation: [
      `create ${create.isTemporary ? 'temporary ' : ''}table ${name} (${parts.join(', ')})`,
      ...(isSqlite ? [] : [`comment on table ${name} is ${quoteText(target, NOTE_MARK + create.table)}`]),
      ...columns.flatMap((column) => noteSql(target, table, column)),
      ...(generated ? firstKey(target, table, generated, create) : []),
    ],
    keys: keys.flatMap((key, index) => (needsIndex(key) ? indexSql(context, table, key, keys.slice(0, index)) : [])),
  };
}

export function alterTable(context: Context, { table: written, changes }: AlterTable): string[] {
  const { target } = context;
  let table = tableNamed(context, written);
  return changes.flatMap((change) => {
    const alter = `alter table ${quoteName(table.storedName)}`;
    switch (change.kind) {
      case 'Column': {
        if (change.isGenerated || change.key === 'primary') refuse('A new primary key');
        const isFirstStamp = change.type === 'timestamp' && !table.columns.some(({ type }) => type === 'timestamp');
        const column = columnOf(context, change, false, isFirstStamp);
        table = { ...table, columns: [...table.columns, column] };
        const indexes = keysOf(change).flatMap((key) => indexSql(context, table, key));
        return [`${alter} add column ${columnSql(target, column)}`, ...noteSql(target, table, column), ...indexes];
      }
      case 'Key':
        return indexSql(context, table, change);
      case 'DropKey':
        return [`drop index ${quoteName(indexName(table, change.name))}`];
      case 'DropColumn':
        return [`${alter} drop column ${quoteName(columnNamed(context, table, change.name).storedName)}`];
      case 'Rename': {
        table = { ...table, storedName: storedName(target, change.name) };
        const note = `comment on table ${quoteName(table.storedName)} is ${quoteText(target, NOTE_MARK + change.name)}`;
        return [`${alter} rename to ${quoteName(table.storedName)}`, ...(target.isSqlite ? [] : [note])];
      }
    }
  });
}

/** In PostgreSQL it is in lower case, so that SQL of its own finds it without quotes. */
function storedName({ isSqlite }: Target, name: string): string {
  return isSqlite ? name : name.toLowerCase();
}

function keysOf(element: CreateTable['elements'][number]): Key[] {
  if (element.kind === 'Constraint') refuse('A foreign key or a check', 'foreign');
  if (element.kind === 'Key') return [element];
  return element.key ? [{ kind: 'Key', role: element.key, columns: [element.name] }] : [];
}

function columnOf(context: Context, definition: ColumnDefinition, isPrimary: boolean, isFirstStamp: boolean): Column {
  const { name, type, sizes, members, isUnsigned, isZeroFilled, isBinary, isGenerated = false } = definition;
  const note: ColumnNote = { name, type, sizes, members, isUnsigned, isZeroFilled, isBinary };
  if (typeOf(note) === 'any')
    refuse(`The type "${type}"`, /^(geometry|point|linestring|polygon)$/.test(type) ? 'construct' : 'foreign');
  if (isGenerated && typeOf(note) !== 'integer') wrong(`"${name}" must be a whole number, for "auto_increment".`);
  const isNullable = !isPrimary && !isGenerated && (definition.isNullable ?? type !== 'timestamp');
  const given = definition.default && translate(scopeOf(context), definition.default);
  // Before MySQL 4.1, a table's first `timestamp` always followed the clock.
  const isOldStamp = isFirstStamp && !given && !isNullable && !definition.followsUpdates;
  const startsNow = isOldStamp || given?.type === 'datetime';
  const own =
    given?.constant === undefined || startsNow ? undefined : storedValue(note, given.constant, isNumeric(given));
  return {
    ...note,
    default: isGenerated ? null : (own ?? (isNullable ? null : emptyValue(note))),
    startsNow: startsNow || undefined,
    followsUpdates: isOldStamp || definition.followsUpdates,
    storedName: storedName(context.target, name),
    isNullable,
    isGenerated,
    isPrimary,
  };
}

function columnSql(target: Target, column: Column): string {
  const { isSqlite } = target;
  const name =
    quoteName(column.storedName) + (isSqlite ? ` /*${noteOf(column).replaceAll('/', String.raw`\/`)}*/` : '');
  if (column.isGenerated)
    return `${name} ${isSqlite ? 'integer primary key autoincrement' : 'bigint generated by default as identity'}`;
  const fallback =
    typeof column.default === 'string' ? ` default ${literalFor(target, column, column.default, false)}` : '';
  return `${name} ${typeSql(target, column)}${column.isNullable ? '' : ' not null'}${fallback}`;
}

function typeSql({ isSqlite }: Target, column: Column): string {
  const type = typeOf(column);
  switch (type) {
    case 'integer':
      // Not `integer`, which as a primary key would make SQLite generate values.
      return 'bigint';
    case 'decimal':
      return `decimal(${isSqlite ? (column.sizes?.[0] ?? 10) : 65}, ${scaleOf(column)})`;
    case 'real':
      return 'double precision';
    case 'blob':
      return isSqlite ? 'blob' : 'bytea';
    case 'date':
      return 'date';
    case 'datetime':
      return isSqlite ? 'datetime' : 'timestamp(0)';
    default:
      return isSqlite && !column.isBinary ? 'text collate nocase' : 'text';
  }
}

function noteOf({
  storedName: _name,
  isNullable: _null,
  isGenerated: _generated,
  isPrimary: _primary,
  ...note
}: Column): string {
  return NOTE_MARK + JSON.stringify(note);
}

function noteSql(target: Target, table: Table, column: Column): string[] {
  const name = `${quoteName(table.storedName)}.${quoteName(column.storedName)}`;
  return target.isSqlite ? [] : [`comment on column ${name} is ${quoteText(target, noteOf(column))}`];
}

/** For the table's option `auto_increment`. */
function firstKey(target: Target, table: Table, key: Column, { options }: CreateTable): string[] {
  const first = options.find(([name, value]) => name === 'auto_increment' && /^[1-9]\d*$/.test(value))?.[1];
  if (first === undefined) return [];
  const last = `${first} - 1`;
  return [
    target.isSqlite
      ? `insert into sqlite_sequence values (${quoteText(target, table.storedName)}, ${last})`
      : catchUp(table, key, last),
  ];
}

/** A key for full text serves only `match`, which is refused. */
function indexSql(context: Context, table: Table, key: Key, earlier: readonly Key[] = []): string[] {
  const { target } = context;
  if (key.role === 'fulltext') return [];
  const isUnique = key.role !== 'key';
  const columns = key.columns.map((name) => columnNamed(context, table, name));
  // PostgreSQL refuses to index a long value, of which MySQL indexes the start.
  if (!target.isSqlite && !isUnique && columns.some(({ type }) => /text|blob/.test(type))) return [];
  const parts = columns.map((column) =>
    target.isSqlite || typeOf(column) !== 'text'
      ? quoteName(column.storedName)
      : `(${keyOf(target, readColumn(target, column, ''))})`,
  );
  const nameOf = (each: Key): string => (each.role === 'primary' ? 'primary' : (each.name ?? each.columns[0] ?? ''));
  const twins = earlier.filter((each) => nameOf(each) === nameOf(key)).length;
  const name = indexName(table, nameOf(key) + (twins > 0 ? `_${twins + 1}` : ''));
  return [
    `create ${isUnique ? 'unique ' : ''}index ${quoteName(name)} on ${quoteName(table.storedName)} (${parts.join(', ')})`,
  ];
}

/** In MySQL each table has names of its own for its keys. */
function indexName({ storedName: table }: Table, key: string): string {
  const name = `${table}.${key}`.toLowerCase();
  if (new TextEncoder().encode(name).length <= MAX_NAME_BYTES) return name;
  const sum = Array.from(name).reduce((total, letter) => (total * 31 + (letter.codePointAt(0) ?? 0)) % 2 ** 32, 0);
  return `${name.slice(0, 16)}~${sum.toString(36)}`;
}
