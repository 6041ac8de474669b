import { lowerAscii } from '../../../text/bytes.js';
import { plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { type SqlConnection, type SqlResult, type SqlValue, scanSql } from '../../ports/index.js';
import { find } from '../../../text/search.js';
import { cellOf } from '../scope/cells.js';
import { checkElementCount, checkTextSize } from '../limits.js';
import { ref } from '../values/names.js';
import { noteTransaction } from '../platform/connections.js';
import { Table } from '../values/table.js';
import type { Catalogue } from './catalogue.js';
import type { DatabaseObject } from './object.js';
import { prepare } from './dialect.js';
import { type Piece, columnNames } from './statement.js';

/** One `database` command under way. */
export interface Operation {
  readonly page: PageContext;
  readonly object: DatabaseObject;
  readonly connection: SqlConnection;
  readonly catalogue: Catalogue;
}

export const RETRIEVES = /^(select|with|values|show|describe|explain)$/i;
/** What the engine needs for a field, beside its text. */
const FIELD_BYTES = 48;
const KEEPS_TABLES = /^(select|insert|update|delete|replace)$/;

/** Runs one statement, and sets the object's variables from it. With `isForKey`, a row that it gives is no record. */
export async function runStatement(
  { page, object, connection, catalogue }: Operation,
  pieces: readonly Piece[],
  isForKey = false,
): Promise<SqlResult> {
  const prepared = await prepare(page, connection, pieces);
  const { text, plan } = prepared;
  const word = firstWord(text);
  const kind = lowerAscii(plain(word));
  object.set('query', text);
  object.set('queryaction', kind);
  if (RETRIEVES.test(kind)) emptyRecords(object);
  if (!KEEPS_TABLES.test(kind)) catalogue.forget();
  const result = await prepared.run(rowCounter(page));
  if (!KEEPS_TABLES.test(kind)) noteTransaction(page, connection, plain(text.slice(find(text, word))));
  if (kind === 'insert' || kind === 'replace') catalogue.lastKey = result.insertId ?? (plan ? '0' : '');
  const isRetrieval = result.columns.length > 0 && !isForKey;
  object.set('numrows', String(result.columns.length > 0 ? result.rows.length : result.changed));
  if (!isRetrieval) return result;

  const columns = columnNames(page.world, result);
  object.records = {
    columns,
    rows: result.rows,
    ignoresCase: connection.engine === 'postgres',
    position: 0,
    end: Infinity,
  };
  object.pushed = undefined;
  object.set('fieldlist', columns);
  if (kind === 'select') (cellOf(page, ref('session', 'database')).table ??= new Table()).set('select', text);
  return result;
}

/** With its marks, and after any comments and brackets. */
export function firstWord(sql: string): string {
  const code = scanSql(sql, 'mysql').find(({ kind, text }) => kind !== 'comment' && /[^\s(]/.test(text));
  return /[\w\u0100-\uffff]+/.exec(code?.text ?? '')?.[0] ?? '';
}

export function emptyRecords(object: DatabaseObject): void {
  object.records = undefined;
  object.pushed = undefined;
  object.set('numrows', '0');
  object.set('page', []);
}

/** The records of one query count as the elements of an array. */
function rowCounter(page: PageContext): (row: readonly SqlValue[]) => void {
  let count = 0;
  return (row) => {
    checkElementCount(page, ++count);
    for (const value of row) {
      const length = value === null || typeof value === 'number' ? 0 : value.length;
      checkTextSize(page, length);
      page.allocate(length + FIELD_BYTES);
    }
  };
}
