import type { DumpValue } from './dump-reader.js';

/** A database that takes a dump. Nobody sees any of it before `commit`. */
export interface Destination {
  /** The tables that it had before. */
  readonly tables: readonly string[];
  /** `definition` is the `create table`, in Unicode. `replaced` is the table of that name that it had. */
  create(name: string, definition: string, replaced: string | undefined): Promise<LoadingTable>;
  /** Makes the times that follow those of UTC. */
  readTimesAsUtc(): Promise<unknown>;
  insert(sql: string): Promise<unknown>;
  commit(): Promise<void>;
  /** Never fails. */
  abandon(): Promise<void>;
}

export interface LoadingTable {
  /** In SQL, as the columns' `sql` is. */
  readonly sql: string;
  readonly columns: readonly LoadingColumn[];
}

export interface LoadingColumn {
  readonly name: string;
  readonly sql: string;
  literal(value: NonNullable<DumpValue>): string;
}

export interface Reading {
  readonly decode: (bytes: string) => string;
  readonly timeZone: string | undefined;
  readonly warn: (message: string) => void;
}
