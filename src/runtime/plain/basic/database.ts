import * as exact from '../../fcbasic/index.js';
import { type App, inTime } from './app.js';
import type { Currency } from './currency.js';
import type { BasicDate } from './dates.js';
import { NO_PLACE } from './limits.js';
import { type Value, currency, double, fromDynamic, long, toDate, toDynamic, valueText } from './values.js';
import { wrapped } from './wrapped.js';

/** A connection to one of the databases that the site's `basic.databases` grants. */
export class DBConnection {
  readonly #app: App;
  readonly #link: exact.Connection;

  constructor(app: App, link = exact.newConnection()) {
    this.#app = app;
    this.#link = link;
    wrapped.set(this, link);
  }

  /** 1 if each statement is committed at once, as it is at first, and 0 if that waits for `commit`. */
  get autoCommit(): number {
    return this.#link.AutoCommit;
  }

  /** With `fc.SQL_MODE_READ_ONLY`, the database refuses changes from the next transaction on. */
  get accessMode(): number {
    return this.#link.AccessMode;
  }

  set accessMode(mode: number) {
    this.#link.AccessMode = mode;
  }

  /** It is only stored. */
  get odbcCursors(): number {
    return this.#link.ODBCCursors;
  }

  set odbcCursors(option: number) {
    this.#link.ODBCCursors = option;
  }

  /** `DSN=name`, once the connection is open. */
  get connectionString(): string {
    return this.#app.codec.decode(this.#link.ConnectionString);
  }

  set connectionString(text: string) {
    this.#link.ConnectionString = this.#app.codec.encode(text);
  }

  /** The database's name. Changing it does not choose another database. */
  get currentQualifier(): string {
    return this.#app.codec.decode(this.#link.CurrentQualifier);
  }

  set currentQualifier(name: string) {
    this.#link.CurrentQualifier = this.#app.codec.encode(name);
  }

  /** Opens the database that the host has under this name. The host's URL has the user and the password. */
  openConnection(name: string, _user?: string, _password?: string): Promise<void> {
    const { page, codec } = this.#app;
    return inTime(this.#app, exact.openConnection(page.context, this.#link, codec.encode(name), NO_PLACE));
  }

  /** Opens the database that `DSN=name` names in an ODBC connection string, by default `connectionString`. */
  async driverConnection(text?: string): Promise<void> {
    const { page, codec } = this.#app;
    await inTime(this.#app, exact.driverConnection(page.context, this.#link, text && codec.encode(text), NO_PLACE));
  }

  /** Opens nothing. It sets `connectionString` to what a connection needs. */
  browseConnection(text: string): void {
    exact.browseConnection(this.#link, this.#app.codec.encode(text));
  }

  /** Rolls back what was not committed. The end of the program closes it too. */
  closeConnection(): Promise<void> {
    return inTime(this.#app, exact.closeConnection(this.#app.page.context, this.#link));
  }

  /** Give it `fc.SQL_AUTOCOMMIT_OFF` to use transactions. Turning it on again commits. */
  setAutoCommit(option: number): Promise<void> {
    return inTime(this.#app, exact.setAutoCommit(this.#link, option, NO_PLACE));
  }

  commit(): Promise<void> {
    return inTime(this.#app, exact.endTransaction(this.#link, 'Commit', NO_PLACE));
  }

  rollback(): Promise<void> {
    return inTime(this.#app, exact.endTransaction(this.#link, 'Rollback', NO_PLACE));
  }
}

/** Runs SQL, and stands on one row of the result at a time. */
export class DBStatement {
  readonly #app: App;
  readonly #statement: exact.Statement;

  constructor(app: App, statement = exact.newStatement()) {
    this.#app = app;
    this.#statement = statement;
    wrapped.set(this, statement);
  }

  /** How many rows a query gave, or how many another statement changed. */
  get rowCount(): number {
    return exact.rowCount(this.#statement, NO_PLACE);
  }

  /** Whether the latest move ran past the first row, or there are no rows. */
  get bof(): boolean {
    return exact.isPastEnd(this.#statement, 'BOF', NO_PLACE);
  }

  /** Whether the latest move ran past the last row, or there are no rows. */
  get eof(): boolean {
    return exact.isPastEnd(this.#statement, 'EOF', NO_PLACE);
  }

  /** Ties the statement to an open connection. */
  openStatement(connection: DBConnection): void {
    exact.openStatement(this.#statement, wrapped.get(connection) as exact.Connection, NO_PLACE);
  }

  closeStatement(): void {
    exact.closeStatement(this.#statement);
  }

  /** Each value is bound to a `?`. Pass a visitor's text that way, and never inside the SQL. Pass a date as `{ date }`. */
  executeSql(sql: string, ...values: Value[]): Promise<void> {
    const { page, codec } = this.#app;
    const bound = values.map((value) => toDynamic(value, codec));
    return inTime(this.#app, exact.executeSql(page.context, this.#statement, codec.encode(sql), NO_PLACE, ...bound));
  }

  /** A column, by its name in any case or by its number from 1. If there is none, it is error 3265. */
  column(which: Value): Column {
    const { page, codec } = this.#app;
    return new Column(this.#app, exact.column(page.context, this.#statement, toDynamic(which, codec), NO_PLACE));
  }

  moveFirst(): void {
    exact.move(this.#statement, 'MoveFirst', NO_PLACE);
  }

  /** Past the last row, it stays there and sets `eof`. */
  moveNext(): void {
    exact.move(this.#statement, 'MoveNext', NO_PLACE);
  }

  /** Past the first row, it stays there and sets `bof`. */
  movePrev(): void {
    exact.move(this.#statement, 'MovePrev', NO_PLACE);
  }

  moveLast(): void {
    exact.move(this.#statement, 'MoveLast', NO_PLACE);
  }
}

/** One column of a statement's current row. With no row, reading its value is error 3021. */
export class Column {
  readonly #app: App;
  readonly #column: exact.Column;

  constructor(app: App, column: exact.Column) {
    this.#app = app;
    this.#column = column;
  }

  /** The value, with the type that the database gave it. */
  get data(): Value {
    return fromDynamic(exact.columnData(this.#app.page.context, this.#column, NO_PLACE), this.#app.codec);
  }

  set data(value: Value) {
    exact.setColumnData(this.#column, toDynamic(value, this.#app.codec), NO_PLACE);
  }

  /** The value as text. NULL is `''`. */
  get text(): string {
    return valueText(this.data);
  }

  /** The value as a whole number. NULL is 0. */
  get long(): number {
    return long(this.data);
  }

  /** The value as a number. NULL is 0. */
  get double(): number {
    return double(this.data);
  }

  /** The value as an exact amount. NULL is 0. */
  get currency(): Currency {
    return currency(this.data);
  }

  /** The value as a date. */
  get date(): BasicDate {
    return toDate(this.data);
  }

  get name(): string {
    return this.#app.codec.decode(exact.columnName(this.#app.page.context, this.#column));
  }

  /** Its number, from 1. */
  get colNum(): number {
    return exact.columnFact(this.#column, 'ColNum');
  }

  /** Its type, as a constant such as `fc.String`. */
  get datatype(): number {
    return exact.columnFact(this.#column, 'Datatype');
  }

  /** How many digits or characters it holds, if the database says. */
  get precision(): number {
    return exact.columnFact(this.#column, 'Precision');
  }

  /** How many of its digits follow the point. */
  get scale(): number {
    return exact.columnFact(this.#column, 'Scale');
  }

  /** False only if the database says that it cannot be NULL. */
  get nullable(): boolean {
    return exact.isNullable(this.#column);
  }
}
