import { fromBytes, lowerAscii } from '../../../text/bytes.js';
import type { PageContext } from '../../core/page.js';
import type { SqlColumn } from '../../ports/sql.js';
import { quote } from '../../core/problem.js';
import { DATA_TYPES } from '../constants.js';
import { CURRENCY_PLACES } from '../values/currency.js';
import { readDate } from '../dates/dates.js';
import { scaled } from '../values/decimal.js';
import { type Dynamic, valueText } from '../values/dynamic.js';
import { failure } from '../program/errors.js';
import { inward, outward } from '../platform/grants.js';
import type { Statement } from './statement.js';

export interface Column {
  readonly statement: Statement;
  readonly index: number;
  readonly facts: SqlColumn;
}

const { fcString, fcLong, fcDouble, fcCurrency, fcDate, fcBinary } = DATA_TYPES;
const TYPES = { text: fcString, integer: fcLong, real: fcDouble, decimal: fcCurrency, date: fcDate, binary: fcBinary };

/** Those of BASIC's own types, for a column that declares none. */
const PRECISIONS = { text: 0, integer: 10, real: 15, decimal: 19, date: 19, binary: 0 };

/**
 * A column, by its name in any case or by its number from 1. As a value it stands for its `Data`.
 * @builtin state throws
 * @signature DBStatement.Column(which As Value) As Column
 * @basis documented; counting from 1 is inferred
 */
export function column(page: PageContext, statement: Statement, which: Dynamic, place: string): Column {
  statement.check(place);
  const { columns } = statement.result;
  const wanted = typeof which === 'string' && lowerAscii(outward(page, which));
  const index =
    wanted === false ? Number(valueText(which)) - 1 : columns.findIndex(({ name }) => lowerAscii(name) === wanted);
  const facts = columns[index];
  if (facts) return { statement, index, facts };
  const names = inward(page, columns.map(({ name }) => name).join(', ')) || 'none';
  throw failure(3265, place, `There is no column ${quote(valueText(which))}. The columns are: ${names}.`);
}

/**
 * The value in the current row, with the type that the database gave it. NULL reads as `""` or 0. A value that is
 * assigned lasts until the next move, and only the `Update` of a form's table stores it in the database.
 * @builtin state throws
 * @signature Column.Data As Value
 * @basis documented
 */
export function columnData(page: PageContext, { statement, index, facts }: Column, place: string): Dynamic {
  if (statement.edits.has(index)) return statement.edits.get(index);
  const value = statement.result.rows[statement.row]?.[index];
  if (value === undefined) throw failure(3021, place);
  if (typeof value === 'object') return value ? fromBytes(value) : undefined;
  if (facts.kind === 'decimal' || (facts.kind === 'integer' && typeof value === 'string')) {
    const amount = /^-?\d+(\.\d{0,4}0*)?$/.test(`${value}`) ? scaled(`${value}`, CURRENCY_PLACES) : undefined;
    if (amount !== undefined && BigInt.asIntN(64, amount) === amount) return amount;
    if (facts.kind === 'decimal' && Number.isFinite(Number(value))) return Number(value);
  }
  if (typeof value === 'number') return value;
  const date =
    facts.kind === 'date'
      ? readDate(value.replace('T', ' ').replace(/(:\d\d)(\.\d+)?(Z|[+-][\d:]+)?$/, '$1'))
      : undefined;
  return date === undefined ? inward(page, value) : { date };
}

/**
 * @builtin acts throws
 * @signature Column.Data = Value
 */
export function setColumnData({ statement, index }: Column, value: Dynamic, place: string): void {
  if (statement.result.rows.length === 0 && !statement.edits.has(index)) throw failure(3021, place);
  statement.edits.set(index, value);
}

/**
 * The column's name.
 * @builtin state
 * @signature Column.Name As String
 * @basis documented
 */
export function columnName(page: PageContext, { facts }: Column): string {
  return inward(page, facts.name);
}

/**
 * Its number, and its type as a constant such as `fcString`. `Precision` is the most digits of a number, or characters of
 * a text or a date, and `Scale` the digits after the point. A text of no set length has 0.
 * @builtin state
 * @signature Column.ColNum As Long
 * @signature Column.Datatype As Long
 * @signature Column.Precision As Long
 * @signature Column.Scale As Long
 * @basis documented
 */
export function columnFact(
  { statement, index, facts }: Column,
  member: 'ColNum' | 'Datatype' | 'Precision' | 'Scale',
): number {
  const sample = statement.result.rows[statement.row]?.[index];
  const kind = facts.kind ?? (typeof sample !== 'number' ? 'text' : Number.isInteger(sample) ? 'integer' : 'real');
  return {
    ColNum: index + 1,
    Datatype: TYPES[kind],
    Precision: facts.precision ?? PRECISIONS[kind],
    Scale: facts.scale ?? 0,
  }[member];
}

/**
 * `FALSE` if its table declares it `NOT NULL` or a primary key, and the query has nothing, such as an outer join, that
 * could make it NULL.
 * @builtin state
 * @signature Column.Nullable As Boolean
 * @basis documented
 */
export function isNullable({ facts }: Column): boolean {
  return facts.isNullable ?? true;
}
