import type { QueryCompiler } from 'kysely';
import { PortError } from '../../runtime/ports/port-error.js';
import type { SqlEngine, SqlPart, SqlResult, SqlValue } from '../../runtime/ports/sql.js';

/** One database, as its driver has it. Kysely only writes the statements: it gives rows by name, which loses columns. */
export interface Database {
  readonly engine: SqlEngine;
  readonly compiler: QueryCompiler;
  lease(): Promise<Link>;
  readonly tables: string;
  /** Gives the name of each column, and whether it is generated. */
  columns(table: string): SqlPart[];
  readOnly(isOn: boolean): string;
  /** Throws if a page may not run the statement. `code` is the statement without its strings and comments. */
  check(text: string, code: string): void;
  close(): Promise<void>;
}

/** One of a driver's connections. */
export interface Link {
  /** Hands on each row as it arrives. If `take` throws, it fails with that, and the statement is stopped. */
  run(text: string, values: readonly SqlValue[], take: (row: SqlValue[]) => void): Promise<Omit<SqlResult, 'rows'>>;
  /** For the next page. */
  giveBack(): void;
  /** Ends the connection, and with it any transaction and any statement that is running. */
  discard(): void;
}

/** How long a page waits for a server, or for a turn in its pool. */
export const CONNECT_MS = 10_000;

const STATE_STATEMENT =
  /^(create\s+(\w+\s+){0,3}temp|set\s+(?!session\b.*\bread (only|write)$)|(use|lock|prepare|declare|listen|handler)\b|pragma\s+(?!query_only))/i;
const STATE_EXPRESSION =
  /@\w+\s*:=|\binto\s+(@|temp)|\btemp\.|\b(set_config|get_lock|pg_(try_)?advisory_lock\w{0,9})\s*\(/i;

/** Whether a statement's code may leave something behind that the connection's next page must not find. */
export function leavesState(code: string): boolean {
  return STATE_STATEMENT.test(code) || STATE_EXPRESSION.test(code);
}

export function wayOut(name: string): PortError {
  return new PortError(
    'denied',
    `A page's SQL cannot use "${name.toLowerCase()}", which reaches outside its database.`,
  );
}
