import type { SqlValue } from '../../ports/index.js';

export type Row = readonly SqlValue[];

/** The result of a query, of which only a part may be in memory. */
export interface Rows {
  readonly count: number;
  /** Nothing, past the end. */
  at(position: number): Row | undefined | Promise<Row | undefined>;
}

export interface RecordSet {
  readonly columns: readonly string[];
  readonly rows: Rows;
  /** PostgreSQL's own SQL gives names in lower case, however the page spells them. */
  readonly ignoresCase: boolean;
  position: number;
  /** Where a loop stops: with paging, at the end of the page. */
  end: number;
}
