import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Dialect, Driver } from 'kysely';
import { PortError } from '../../runtime/ports/port-error.js';
import type { SqlEngine, SqlPart, SqlResult } from '../../runtime/ports/sql.js';

/**
 * One database. Kysely gives rows by name, which loses columns, so each engine hands it a client whose only "row" is
 * the whole `SqlResult`.
 */
export interface Database {
  readonly engine: SqlEngine;
  /** A driver from which to take one connection, and what to do once that is given back. */
  lease(): Promise<{ dialect: Dialect; driver: Driver; done?: () => Promise<void> }>;
  readonly tables: string;
  /** Gives the name of each column, and whether it is generated. */
  columns(table: string): SqlPart[];
  readOnly(isOn: boolean): string;
  close(): Promise<void>;
}

export const NO_ROWS: SqlResult = { columns: [], rows: [], changed: 0 };

/** For a bundle with no driver beside it: the program that runs it, such as `ssic serve`, may have one. */
export function fromProgram<Driver>(name: string): { default: Driver } {
  try {
    return { default: createRequire(realpathSync(process.argv[1] ?? '.'))(name) as Driver };
  } catch (cause) {
    throw new PortError('failed', `This database needs the package ${name}. Run: npm install ${name}`, { cause });
  }
}

/** Whether a statement may leave something behind that the connection's next page must not find. */
export function leavesState(text: string): boolean {
  return /^\s*(create\s+(\w+\s+)?temp|set\s+(?!session\b.*\bread (only|write)$)|use\b|lock\b|prepare\b|pragma\s+(?!query_only))|@\w+\s*:=/i.test(
    text,
  );
}

/** For an engine whose driver has a pool. */
export async function pooled(dialect: Dialect): Promise<Pick<Database, 'lease' | 'close'>> {
  const driver = dialect.createDriver();
  await driver.init();
  return { lease: () => Promise.resolve({ dialect, driver }), close: () => driver.destroy() };
}
