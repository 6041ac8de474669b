import { lowerAscii } from '../../../text/bytes.js';
import { plain } from '../../../text/marks.js';
import { type SqlResult, scanSql } from '../../ports/index.js';
import { find } from '../../../text/search.js';
import { cellOf } from '../scope/cells.js';
import { ref } from '../values/names.js';
import { noteTransaction } from '../platform/connections.js';
import { Table } from '../values/table.js';
import { readAll } from './all-rows.js';
import { readBeforeChange, readOnePage } from './one-page.js';
import type { Operation } from './operation.js';
import type { DatabaseObject } from './object.js';
import { prepare } from './dialect.js';
import { type Piece, columnNames } from './statement.js';

export const RETRIEVES = /^(select|with|values|show|describe|explain)$/i;
const KEEPS_TABLES = /^(select|insert|update|delete|replace)$/;

/** Runs one statement, and sets the object's variables from it. With `isForKey`, a row that it gives is no record. */
export async function runStatement(
  operation: Operation,
  pieces: readonly Piece[],
  isForKey = false,
): Promise<SqlResult> {
  const { page, object, connection, catalogue } = operation;
  const prepared = await prepare(page, connection, pieces);
  const { text, plan } = prepared;
  const word = firstWord(text);
  const kind = lowerAscii(plain(word));
  object.set('query', text);
  object.set('queryaction', kind);
  if (RETRIEVES.test(kind)) emptyRecords(object);
  if (!KEEPS_TABLES.test(kind)) catalogue.forget();
  if (kind !== 'select') await readBeforeChange(page, text);
  const isPlainSelect = kind === 'select' && (plan !== undefined || connection.engine === 'mysql');
  const { result, rows } = (isPlainSelect && (await readOnePage(operation, text))) || (await readAll(page, prepared));
  if (!KEEPS_TABLES.test(kind)) noteTransaction(page, connection, plain(text.slice(find(text, word))));
  if (kind === 'insert' || kind === 'replace') catalogue.lastKey = result.insertId ?? (plan ? '0' : '');
  const isRetrieval = result.columns.length > 0 && !isForKey;
  object.set('numrows', String(result.columns.length > 0 ? rows.count : result.changed));
  if (!isRetrieval) return result;

  const columns = columnNames(page.world, result);
  object.records = {
    columns,
    rows,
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
