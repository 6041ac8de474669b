import type { PageContext } from '../../core/page.js';
import type { SqlConnection } from '../../ports/index.js';
import type { Catalogue } from './catalogue.js';
import type { DatabaseObject } from './object.js';

/** What `seek` asks for. */
export interface Seek {
  /** From 0. */
  readonly first: number;
  readonly perPage: number;
  readonly perBlock: number;
  readonly isPaged: boolean;
}

/** One `database` command under way. */
export interface Operation {
  readonly page: PageContext;
  readonly object: DatabaseObject;
  readonly connection: SqlConnection;
  readonly catalogue: Catalogue;
  /** Given if only one page of its records will be shown. */
  readonly paging?: Seek;
}
