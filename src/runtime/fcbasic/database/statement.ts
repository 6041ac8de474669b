import type { PageContext } from '../../core/page.js';
import { bindMarks } from '../../ports/sql-text.js';
import type { SqlConnection, SqlResult, SqlValue } from '../../ports/sql.js';
import { type Connection, calling, linkOf, notOpen, prepared } from './connection.js';
import { withNullability } from './nullability.js';
import { currencyText } from '../values/currency.js';
import { DAY, secondsOf } from '../dates/days.js';
import type { Dynamic } from '../values/dynamic.js';
import { outward } from '../platform/grants.js';
import { formatMoment } from '../text/patterns.js';

const NO_RESULT: SqlResult = { columns: [], rows: [], changed: 0 };

export class Statement {
  connection: Connection | undefined;
  /** The connection's link when the statement was opened. Once that has changed, the statement is closed. */
  link: SqlConnection | undefined;
  result = NO_RESULT;
  row = 0;
  BOF = true;
  EOF = true;
  /** What has been assigned to the columns of the current row, by their indexes. */
  readonly edits = new Map<number, Dynamic>();

  hold(result: SqlResult): void {
    this.result = result;
    this.row = 0;
    this.edits.clear();
    this.BOF = this.EOF = result.rows.length === 0;
  }

  /** Throws unless the statement is open. */
  check(place: string): Connection {
    if (!this.connection || this.connection.link !== this.link) throw notOpen('statement', place);
    return this.connection;
  }
}

/**
 * @builtin acts
 * @signature New DBStatement
 */
export function newStatement(): Statement {
  return new Statement();
}

/**
 * Ties the statement to an open connection.
 * @builtin acts throws
 * @signature DBStatement.OpenStatement(connection As DBConnection)
 * @basis a guess
 */
export function openStatement(statement: Statement, connection: Connection, place: string): void {
  statement.link = linkOf(connection, place);
  statement.connection = connection;
  statement.hold(NO_RESULT);
}

/**
 * Lets go of the rows and the connection.
 * @builtin acts
 * @signature DBStatement.CloseStatement
 * @basis a guess
 */
export function closeStatement(statement: Statement): void {
  statement.connection = undefined;
  statement.hold(NO_RESULT);
}

/**
 * Runs one statement, and stands on its first row. Each further argument is bound to a `?`: pass a visitor's text that
 * way, and never inside the SQL.
 * @builtin acts throws async
 * @signature DBStatement.ExecuteSQL(sql As String, ...values As Value)
 * @basis a guess; the values are ours
 */
export async function executeSql(
  page: PageContext,
  statement: Statement,
  sql: string,
  place: string,
  ...values: readonly Dynamic[]
): Promise<void> {
  const connection = statement.check(place);
  const text = outward(page, sql);
  statement.hold(NO_RESULT);
  const result = await calling(place, async () => {
    const link = await prepared(connection, place);
    const answer = await link.run(
      values.length > 0
        ? bindMarks(
            text,
            values.map((value) => toSql(page, value)),
            link.engine,
          )
        : text,
    );
    return withNullability(link, text, answer);
  });
  statement.hold(result);
  page.checkTime(place);
}

/**
 * How many rows a query gave, or how many another statement changed.
 * @builtin state throws
 * @signature DBStatement.RowCount As Long
 * @basis documented; the count of changes is inferred from ODBC
 */
export function rowCount(statement: Statement, place: string): number {
  statement.check(place);
  const { columns, rows, changed } = statement.result;
  return columns.length > 0 ? rows.length : changed;
}

/**
 * Moves to another row. A move past either end stays where it was, and sets `BOF` or `EOF`.
 * @builtin acts throws
 * @signature DBStatement.MoveFirst
 * @signature DBStatement.MoveNext
 * @signature DBStatement.MovePrev
 * @signature DBStatement.MoveLast
 * @basis `MovePrev` and `MoveLast` are documented; the others are guesses
 */
export function move(
  statement: Statement,
  member: 'MoveFirst' | 'MoveNext' | 'MovePrev' | 'MoveLast',
  place: string,
): void {
  statement.check(place);
  const { row, result } = statement;
  const last = result.rows.length - 1;
  statement.edits.clear();
  if (last < 0) return;
  const target = { MoveFirst: 0, MoveNext: row + 1, MovePrev: row - 1, MoveLast: last }[member];
  statement.BOF = target < 0;
  statement.EOF = target > last;
  statement.row = Math.max(0, Math.min(last, target));
}

/**
 * Whether the latest move ran past the first row, or the last. With no rows, both are `TRUE`.
 * @builtin state throws
 * @signature DBStatement.BOF As Boolean
 * @signature DBStatement.EOF As Boolean
 * @basis documented
 */
export function isPastEnd(statement: Statement, member: 'BOF' | 'EOF', place: string): boolean {
  statement.check(place);
  return statement[member];
}

function toSql(page: PageContext, value: Dynamic): SqlValue {
  if (typeof value === 'string') return outward(page, value);
  if (typeof value === 'bigint') return currencyText(value);
  if (typeof value !== 'object') return value ?? null;
  return formatMoment(value.date, secondsOf(value.date) % DAY === 0 ? 'yyyy-mm-dd' : 'yyyy-mm-dd hh:nn:ss');
}
