// The statements that an action builds from an object's variables.

import { lowerAscii } from '../../../text/bytes.js';
import { hasMarks, isAllMarked, mark, plain } from '../../../text/marks.js';
import type { SqlColumn } from '../../ports/index.js';
import { quote } from '../../core/problem.js';
import { classOf } from '../scope/cells.js';
import { Failure, flag } from '../platform/command.js';
import { type Table, trimSpace } from '../values/table.js';
import { findColumn } from './catalogue.js';
import { fieldPieces, filterOf } from './filter.js';
import type { Operation } from './operation.js';
import { emptyRecords, runStatement } from './run.js';
import { splitList, splitOutside } from './sql-lists.js';
import { type Piece, joined, textOfValue } from './statement.js';
import { recode, valuePiece } from './values.js';

interface Row {
  readonly name: string;
  readonly fields: Table;
}

export async function select(operation: Operation): Promise<void> {
  const { object, catalogue } = operation;
  const { dialect } = catalogue;
  emptyRecords(object);
  const isWild = flag(object.text('wild'), false);
  const given = object.text('where') || isWild ? object.text('selectfrom').replace(/^select\s+/i, '') : '';
  const from = given
    ? splitOutside(given, dialect, /\bfrom\b/iy)
        .slice(1)
        .join('from')
    : await tableOf(operation);
  const filter = await filterOf(operation, from, false);
  if (
    filter.length === 0 &&
    !isWild &&
    typeof from === 'string' &&
    (splitList(from, dialect).length > 1 || (/\bjoin\b/i.test(from) && !/\b(on|using|natural)\b/i.test(from)))
  )
    throw new Failure('A select on several tables needs a filter, or "wild".');
  let source: Piece[] = [given];
  if (!given) {
    const fields =
      object.list('fields', dialect).length > 0 ? withMustFields(operation, object.list('fields', dialect)) : [];
    const columns = fields.length > 0 ? await catalogue.columns(from) : [];
    // A record's keys are spelt as in the list.
    const pieces = fields
      .flatMap((field) => (isAllMarked(field) ? field.split(mark(',')).map(trimSpace) : field))
      .flatMap((field) => {
        const found = fieldPieces(columns, field, false);
        const name = plain(field).replace(/^\w+\./, '');
        return found
          ? [findColumn(columns, name)?.name === name || found.length === 1 ? found : [...found, ' as ', { name }]]
          : [];
      });
    if (fields.length > 0 && pieces.length === 0) throw new Failure('None of "fields" is a field of the table.');
    source = [...(pieces.length > 0 ? joined(pieces) : ['*']), ' from ', from];
  }
  const order = object.list('orderby', dialect).join(', ');
  await runStatement(operation, ['select ', ...source, ...filter, order && ` order by ${order}`]);
}

export async function insert(operation: Operation, matrix: string): Promise<void> {
  const { page, object, connection, catalogue } = operation;
  const { table, rows, columns, key } = await planWrite(operation, matrix);
  if (key && !(await catalogue.isGenerated(object.table, key.name)))
    throw new Failure(`The database does not generate keys for ${quote(key.name)}.`);
  if (columns.length === 0 && !key) throw new Failure('The matrix has no field to write.');
  const generated = key ?? (connection.engine === 'postgres' ? await generatedColumn(operation, table) : undefined);
  const returning: Piece = (dialect) =>
    generated && dialect === 'postgres' ? [' returning ', { name: generated.name }] : [];
  await forEachRow(operation, rows, async (row) => {
    const values = await valuesOf(operation, row, columns);
    const lists = [
      '(',
      ...joined(columns.map(({ name }) => [{ name }])),
      ') values (',
      ...joined(values.map((value) => [value])),
      ')',
    ];
    const body: Piece = (dialect) => (columns.length > 0 || dialect === 'mysql' ? lists : ['default values']);
    const [returned] = (await runStatement(operation, ['insert into ', table, ' ', body, returning], true)).rows;
    if (returned) catalogue.lastKey = plain(textOfValue(page.world, returned[0]));
    if (key) object.set('lastseq', catalogue.lastKey ?? '');
  });
}

export async function update(operation: Operation, matrix: string): Promise<void> {
  const { table, rows, columns, key } = await planWrite(operation, matrix);
  if (columns.length === 0) throw new Failure('The matrix has no field to write.');
  const filter = key ? [] : await guardedFilter(operation, table);
  await forEachRow(operation, rows, async (row) => {
    const values = await valuesOf(operation, row, columns);
    const sets = joined(columns.map(({ name }, index) => [{ name }, ' = ', values[index] ?? 'null']));
    await runStatement(operation, [
      'update ',
      table,
      ' set ',
      ...sets,
      ...(key ? await keyFilter(operation, key, row) : filter),
    ]);
  });
}

export async function remove(operation: Operation, matrix: string): Promise<void> {
  const table = await tableOf(operation);
  const key = await keyOf(operation, table);
  const filter = key
    ? [onlyOne(table, await keyFilter(operation, key, rowsOf(operation, matrix)[0]))]
    : await guardedFilter(operation, table);
  await runStatement(operation, ['delete from ', table, ...filter]);
}

/** A table that exists is quoted as the engine spells it. Anything else is the page's own SQL. */
export async function tableOf({ object, catalogue }: Operation): Promise<Piece> {
  const found = await catalogue.find(object.table);
  return found === undefined ? object.table : { name: found };
}

/** Several records may have the same key, and the manual lets `delete` remove only one. */
function onlyOne(table: Piece, filter: Piece[]): Piece {
  return (dialect) => {
    if (dialect === 'mysql') return [...filter, ' limit 1'];
    const row = dialect === 'sqlite' ? 'rowid' : 'ctid';
    return [` where ${row} in (select ${row} from `, table, ...filter, ' limit 1)'];
  };
}

async function planWrite(
  operation: Operation,
  matrix: string,
): Promise<{ table: Piece; rows: Row[]; columns: SqlColumn[]; key: SqlColumn | undefined }> {
  const { object, catalogue } = operation;
  const [table, rows] = [await tableOf(operation), rowsOf(operation, matrix)];
  const [all, key] = [await catalogue.columns(table), await keyOf(operation, table)];
  const given = object.list('fields', catalogue.dialect);
  const fields = withMustFields(
    operation,
    given.length > 0 ? given : rows.flatMap((row) => row.fields.keys()).filter(Boolean),
  );
  const columns = fields.flatMap((field) => {
    const column = findColumn(all, field);
    // A form has fields of its own, such as its buttons.
    if (!column && !hasMarks(field)) throw new Failure(`The table has no field ${quote(field)}.`);
    return column && column !== key ? [column] : [];
  });
  return { table, rows, columns: [...new Set(columns)], key };
}

/** The system appends to `fields`, but only if the page or `group` has set that. */
function withMustFields({ object, catalogue: { dialect } }: Operation, fields: readonly string[]): string[] {
  const has = new Set(fields.map((field) => lowerAscii(plain(field))));
  const missing = object.list('mustfields', dialect).filter((field) => !has.has(lowerAscii(plain(field))));
  if (missing.length > 0 && object.list('fields', dialect).length > 0) object.set('fields', [...fields, ...missing]);
  return [...fields, ...missing];
}

function rowsOf({ page, object }: Operation, matrix: string): [Row, ...Row[]] {
  const variables = classOf(page, plain(trimSpace(matrix)).replace(/%$/, '') || 'matrix');
  const keys = object.array('keys').values();
  const [first, ...rest] = (keys.length > 0 ? keys : [...variables.keys()]).flatMap((name) => {
    const fields = variables.get(plain(name))?.table;
    return fields ? [{ name, fields: fields.copy().ignoringCase() }] : [];
  });
  if (!first) throw new Failure('The matrix is empty.');
  return [first, ...rest];
}

async function forEachRow(
  { page, object }: Operation,
  rows: readonly Row[],
  write: (row: Row) => Promise<void>,
): Promise<void> {
  let changed = 0;
  try {
    for (const row of rows) {
      page.checkTime(page.place);
      await write(row);
      changed += Number(object.text('numrows'));
    }
  } finally {
    object.set('numrows', String(changed));
  }
}

async function valuesOf(operation: Operation, { fields }: Row, columns: readonly SqlColumn[]): Promise<Piece[]> {
  const values: Piece[] = [];
  for (const column of columns) {
    const value = await recode(
      operation.page,
      operation.object.setting('encode', column.name),
      fields.get(column.name) ?? '',
    );
    values.push(valuePiece(operation, column.name, value, column));
  }
  return values;
}

async function keyOf({ object, catalogue }: Operation, table: Piece): Promise<SqlColumn | undefined> {
  const name = object.text('keyfield');
  const column = name ? findColumn(await catalogue.columns(table), name) : undefined;
  if (name && !column) throw new Failure(`The table has no field ${quote(plain(name))}.`);
  return column;
}

async function generatedColumn({ object, catalogue }: Operation, table: Piece): Promise<SqlColumn | undefined> {
  const [first] = await catalogue.columns(table);
  return first && (await catalogue.isGenerated(object.table, first.name)) ? first : undefined;
}

/** A row's name may be a visitor's, whose marks its class has dropped. */
async function keyFilter(operation: Operation, key: SqlColumn, { name, fields }: Row): Promise<Piece[]> {
  const value = await recode(
    operation.page,
    operation.object.setting('encode', key.name),
    fields.get(key.name) ?? mark(name),
  );
  return [' where ', { name: key.name }, ' = ', valuePiece(operation, key.name, value)];
}

async function guardedFilter(operation: Operation, table: Piece): Promise<Piece[]> {
  const filter = await filterOf(operation, table, true);
  if (filter.length === 0 && !flag(operation.object.text('wild'), false))
    throw new Failure('With no key field and no filter this would change every record, which needs "wild".');
  return filter;
}
