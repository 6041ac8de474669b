import { lowerAscii } from '../../../text/bytes.js';
import { hasMarks, isAllMarked, plain } from '../../../text/marks.js';
import { forSqlite } from '../../mysql/functions/regexp.js';
import type { SqlColumn, SqlEngine } from '../../ports/index.js';
import { quote } from '../../core/problem.js';
import { Failure } from '../platform/command.js';
import { trimSpace } from '../values/table.js';
import { findColumn } from './catalogue.js';
import { checkVisitorsPattern } from './patterns.js';
import type { Operation } from './operation.js';
import { type Piece, joined } from './statement.js';
import { recode, valuePiece } from './values.js';

const OPERATORS: ReadonlyMap<string, string> = new Map(
  Object.entries({ equal: '=', min: '>=', max: '<=', minx: '>', maxx: '<' }),
);
/** The colon may be a visitor's. The field is then one too, and must be a column. */
const CRITERION = /^([^:\u013a]*)(?:.([^]*))?$/;

/** `where` and the conditions of `search`, as a where-clause or nothing. `changes` forbids skipping a key, which would widen it. */
export async function filterOf(operation: Operation, from: Piece, changes: boolean): Promise<Piece[]> {
  const { page, object, catalogue } = operation;
  const where = object.text('where');
  // On its own line, in case it ends in a comment.
  const conditions: Piece[][] = where ? [[`(${where}${/--|#/.test(where) ? '\n' : ''})`]] : [];
  for (const [name, key] of object.array('search').entries()) {
    if (name === '' && key === '') continue;
    const criterion = object.array('match').get(name);
    const [, writtenType = '', written] = CRITERION.exec(criterion ?? '') ?? [];
    const type = lowerAscii(plain(trimSpace(writtenType))) || 'equal';
    const field =
      trimSpace(written ?? '') ||
      (criterion === undefined
        ? name
        : (object
            .array('match')
            .keys()
            .find((each) => plain(each) === plain(name)) ?? name));
    const column = fieldPieces(await catalogue.columns(from), field, criterion === undefined);
    // A whole form is copied in, with its button and its empty boxes. What the page sets, it means.
    const isFromForm = hasMarks(name);
    if (column && (key !== '' || (!isFromForm && type === 'equal'))) {
      const value = await recode(page, object.setting('encode', plain(field)), key);
      conditions.push(conditionOf(operation, type, column, plain(field), value));
    } else if (changes || (!column && !isFromForm)) {
      throw new Failure(`The search key ${quote(plain(name))} ${column ? 'is blank' : 'names no field'}.`);
    }
  }
  return conditions.length > 0 ? [' where ', ...joined(conditions, ' and ')] : [];
}

/** A column, quoted. What the page wrote may be any SQL instead, unless it `mustBeColumn`. */
export function fieldPieces(columns: readonly SqlColumn[], field: string, mustBeColumn: boolean): Piece[] | undefined {
  const [, table = '', name = ''] = /^([a-z_]\w*\.)?([^]*)$/i.exec(plain(field)) ?? [];
  const column = findColumn(columns, name);
  if (column) return [table, { name: column.name }];
  return mustBeColumn || isAllMarked(field) ? undefined : [field];
}

function conditionOf(
  operation: Operation,
  type: string,
  column: readonly Piece[],
  field: string,
  value: string,
): Piece[] {
  const operator = OPERATORS.get(type);
  if (operator) return [...column, ` ${operator} `, valuePiece(operation, field, value)];
  const textIn = (dialect: SqlEngine): readonly Piece[] =>
    dialect === 'postgres' ? ['cast(', ...column, ' as text)'] : column;
  const key = plain(value);
  if (type === 'substr')
    return [
      textIn,
      (dialect) => [dialect === 'postgres' ? ' ilike ' : ' like '],
      { value: `%${key.replace(/[%_!]/g, '!$&')}%` },
      " escape '!'",
    ];
  if (type !== 'regexp' && type !== 'rlike') throw new Failure(`There is no match type ${quote(type)}.`);
  if (hasMarks(value)) checkVisitorsPattern(key);
  return [
    textIn,
    (dialect) => [dialect === 'postgres' ? ' ~* ' : ' regexp ', { value: dialect === 'sqlite' ? forSqlite(key) : key }],
  ];
}
