import { lowerAscii } from '../../../text/bytes.js';
import type { PageContext } from '../../core/page.js';
import type { SqlConnection } from '../../ports/sql.js';
import { BasicError, ERRORS, failure, fromPortError } from '../program/errors.js';
import { granted, legible } from '../platform/grants.js';
import { type Resource, machineOf } from '../program/machine.js';

export class Connection implements Resource {
  link: SqlConnection | undefined;
  isInTransaction = false;
  isReadOnly = false;
  AutoCommit = 1;
  AccessMode = 0;
  ODBCCursors = 0;
  ConnectionString = '';
  CurrentQualifier = '';

  async close(): Promise<void> {
    const { link } = this;
    Object.assign(this, { link: undefined, isInTransaction: false, isReadOnly: false });
    await link?.release();
  }
}

/**
 * @builtin acts
 * @signature New DBConnection
 */
export function newConnection(): Connection {
  return new Connection();
}

/**
 * Opens the database that the host has under this name. The user and password are ignored: the host's URL has its own.
 * An SQLite file that is not there is made by the first `create` or transaction, so a misspelt name leaves none.
 * @builtin acts throws async
 * @signature DBConnection.OpenConnection(name As String, [user As String], [password As String])
 * @basis documented
 */
export async function openConnection(
  page: PageContext,
  connection: Connection,
  name: string,
  place: string,
  _user?: string,
  _password?: string,
): Promise<void> {
  const wanted = lowerAscii(legible(page, name));
  const isGranted =
    page.world.settings.basic?.databases?.some((each) => each === '*' || lowerAscii(each) === wanted) ?? false;
  const { sql } = granted(page, isGranted, 'databases', place);
  await connection.close();
  connection.link = await calling(place, () => sql.connect(wanted, { isLazy: true }));
  connection.ConnectionString = `DSN=${name}`;
  connection.CurrentQualifier = name;
  machineOf(page).open.add(connection);
}

/**
 * Opens the database that `DSN=name` names in an ODBC connection string, by default `ConnectionString`.
 * @builtin acts throws async
 * @signature DBConnection.DriverConnection([text As String])
 * @basis the name is documented; the rest is inferred
 */
export function driverConnection(
  page: PageContext,
  connection: Connection,
  text: string | undefined,
  place: string,
): Promise<void> {
  const name = sourceIn(text ?? connection.ConnectionString);
  if (name === undefined) throw failure(5, place, 'The connection string needs "DSN=name".');
  return openConnection(page, connection, name, place);
}

/**
 * Opens nothing. It sets `ConnectionString` to what a connection needs: `DSN=name` if the text names a database, and
 * otherwise `DSN:Data Source=?;`.
 * @builtin acts
 * @signature DBConnection.BrowseConnection(text As String)
 * @basis documented; the answers are ours
 */
export function browseConnection(connection: Connection, text: string): void {
  const name = sourceIn(text);
  connection.ConnectionString = name ? `DSN=${name}` : 'DSN:Data Source=?;';
}

function sourceIn(connectionString: string): string | undefined {
  return /(?:^|;) *DSN *=([^;]*)/i.exec(connectionString)?.[1]?.trim();
}

/**
 * Closes the connection and its statements, and rolls back what was not committed. So does the end of the program.
 * @builtin acts async
 * @signature DBConnection.CloseConnection
 * @basis documented
 */
export function closeConnection(page: PageContext, connection: Connection): Promise<void> {
  machineOf(page).open.delete(connection);
  return connection.close();
}

/**
 * Keeps, or undoes, the changes since the last of these. With `AutoCommit` on, it is error 5.
 * @builtin acts throws async
 * @signature DBConnection.Commit
 * @signature DBConnection.Rollback
 * @basis documented
 */
export async function endTransaction(
  connection: Connection,
  member: 'Commit' | 'Rollback',
  place: string,
): Promise<void> {
  const link = linkOf(connection, place);
  if (connection.AutoCommit) throw failure(5, place, `${member} needs AutoCommit to be SQL_AUTOCOMMIT_OFF.`);
  if (!connection.isInTransaction) return;
  connection.isInTransaction = false;
  await calling(place, () => (member === 'Commit' ? link.commit() : link.rollback()));
}

/**
 * `AutoCommit` starts on, and turning it on again commits. With `AccessMode` at `SQL_MODE_READ_ONLY`, the database
 * refuses changes from the next transaction on. `ODBCCursors` is only stored.
 * @builtin state
 * @signature DBConnection.AutoCommit As Long
 * @signature DBConnection.AccessMode As Long
 * @signature DBConnection.ODBCCursors As Long
 * @basis documented
 */
export function connectionOption(connection: Connection, member: 'AutoCommit' | 'AccessMode' | 'ODBCCursors'): number {
  return connection[member];
}

/**
 * Opening sets these to `DSN=name` and the name. Storing a qualifier does not choose another database.
 * @builtin state
 * @signature DBConnection.ConnectionString As String
 * @signature DBConnection.CurrentQualifier As String
 * @basis the names are documented; the values are ours
 */
export function connectionText(connection: Connection, member: 'ConnectionString' | 'CurrentQualifier'): string {
  return connection[member];
}

/**
 * @builtin acts
 * @signature DBConnection.AccessMode = Long
 * @signature DBConnection.ODBCCursors = Long
 * @signature DBConnection.ConnectionString = String
 * @signature DBConnection.CurrentQualifier = String
 */
export function setConnectionOption<Member extends keyof Connection>(
  connection: Connection,
  member: Member,
  value: Connection[Member],
): void {
  connection[member] = value;
}

/**
 * @builtin acts throws async
 * @signature DBConnection.AutoCommit = Long
 */
export async function setAutoCommit(connection: Connection, value: number, place: string): Promise<void> {
  if (value && connection.isInTransaction) await endTransaction(connection, 'Commit', place);
  connection.AutoCommit = value ? 1 : 0;
}

/** The link, in the mode and the transaction that the next statement should have. */
export async function prepared(connection: Connection, place: string): Promise<SqlConnection> {
  const link = linkOf(connection, place);
  if (connection.isInTransaction) return link;
  if (connection.isReadOnly !== Boolean(connection.AccessMode))
    await link.setReadOnly((connection.isReadOnly = !connection.isReadOnly));
  if (!connection.AutoCommit) {
    await link.begin();
    connection.isInTransaction = true;
  }
  return link;
}

export function linkOf(connection: Connection | undefined, place: string): SqlConnection {
  if (!connection?.link) throw notOpen(connection ? 'connection' : 'statement', place);
  return connection.link;
}

export function notOpen(what: string, place: string): BasicError {
  return new BasicError(3146, `${ERRORS[3146]}: the ${what} is not open`, place);
}

export async function calling<Result>(place: string, action: () => Promise<Result>): Promise<Result> {
  try {
    return await action();
  } catch (error) {
    throw fromPortError(error, place, 3146);
  }
}
