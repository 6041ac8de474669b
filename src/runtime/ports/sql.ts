export type SqlEngine = 'sqlite' | 'mysql' | 'postgres';

/** Dates, exact decimals and integers beyond 2^53 come as the engine's text. */
export type SqlValue = string | number | Uint8Array | null;

/** SQL as it stands, a value to bind, or a name to quote. */
export type SqlPart = string | { readonly value: SqlValue } | { readonly name: string };

/** If it gives `'taken'`, the row is left out of the result. */
export type RowHandler = (row: readonly SqlValue[]) => unknown;

export interface SqlPort {
  /** A connection for the caller alone, until it is released. With no name, to the site's own database. */
  connect(name?: string, options?: ConnectOptions): Promise<SqlConnection>;
  /** An empty SQLite database in memory, which ends with its connection. */
  scratch(): Promise<SqlConnection>;
}

export interface ConnectOptions {
  /** Whether an SQLite file that is not there is made only by a statement that needs it, such as `create table`. */
  readonly isLazy?: boolean;
}

export interface SqlConnection {
  readonly engine: SqlEngine;
  /** Runs exactly one statement. `onRow` sees each row as it arrives. What it throws stops the query, and is thrown on. */
  run(statement: string | readonly SqlPart[], onRow?: RowHandler): Promise<SqlResult>;
  /** The names of the tables and views, sorted. */
  tables(): Promise<string[]>;
  /** None, if there is no such table. */
  columns(table: string): Promise<TableColumn[]>;
  begin(): Promise<void>;
  commit(): Promise<void>;
  rollback(): Promise<void>;
  setReadOnly(isReadOnly: boolean): Promise<void>;
  /** Rolls back what is open, and stops what is running. It never fails, and may be called twice. */
  release(): Promise<void>;
}

export interface SqlResult {
  /** None, for a statement that gives no rows. */
  readonly columns: readonly SqlColumn[];
  /** By position, since two columns can have one name. */
  readonly rows: readonly (readonly SqlValue[])[];
  readonly changed: number;
  /** The key that an insert generated. PostgreSQL gives none: ask for it with `returning`. */
  readonly insertId?: string;
}

export interface SqlColumn {
  readonly name: string;
  /** Absent where the engine does not say, as SQLite does not for an expression. */
  readonly kind?: 'text' | 'integer' | 'real' | 'decimal' | 'date' | 'binary';
  readonly isNullable?: boolean;
  /** Whether it is a part of its table's primary key. Only MySQL says. */
  readonly isPrimary?: boolean;
  /** Where the engine does not say whether it can be NULL: the table and the column that it is read from, by name or number. */
  readonly origin?: readonly [table: string | number, column: string | number];
  /** The most digits of a number, or characters of anything else. */
  readonly precision?: number;
  readonly scale?: number;
}

export interface TableColumn {
  readonly name: string;
  /** Whether the engine makes a key for it when an insert leaves it out. */
  readonly isGenerated: boolean;
}
