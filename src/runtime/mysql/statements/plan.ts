import type { SqlColumn, SqlValue } from '../../ports/sql.js';

/** What one statement of MySQL's becomes. Its steps succeed or fail together. */
export interface Plan {
  readonly steps: readonly Step[];
  /** Given if it has rows as its result. */
  readonly columns?: readonly SqlColumn[];
  /** Given if the rows are known without asking. */
  readonly rows?: readonly (readonly SqlValue[])[];
  readonly changesTables?: boolean;
}

export interface Step {
  readonly sql: string;
  /**
   * What its result is: the statement's rows, a count of changed rows, or one key for each inserted row, which it has
   * either generated or been given. Nothing, for a step that only keeps the books.
   */
  readonly gives?: 'rows' | 'count' | 'generated keys' | 'given keys';
}
