import { lowerAscii } from '../../../text/bytes.js';
import { hasMarks, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { quote } from '../../core/problem.js';
import { parseName } from '../macros/evaluator.js';
import { type Arguments, Failure, attempt, named } from '../platform/command.js';
import { connectionOf } from '../platform/connections.js';
import { type Value, asArray, trimSpace } from '../values/table.js';
import { valueOf } from '../scope/variables.js';
import { insert, remove, select, tableOf, update } from './actions.js';
import { catalogueOf } from './catalogue.js';
import { type DatabaseObject, objectOf } from './object.js';
import { readSeek, seek } from './paging.js';
import { queryOfToken } from './query-token.js';
import type { Operation } from './operation.js';
import { RETRIEVES, emptyRecords, firstWord, runStatement } from './run.js';
import { createVirtualBase, load, unload } from './virtual-base.js';

const RETRIEVALS = ['select', 'search', 'get', 'read', 'retrieve'];

/**
 * Runs the SQL of `query`, or the statement that `action` builds, and then moves to `seek`.
 * @builtin sets acts writes throws request async
 * @role queries
 */
export function database(page: PageContext, place: string, ...pairs: readonly Value[]): Promise<void> {
  const args = named(pairs);
  const object = objectOf(page, args.name || args.database || 'database');
  const query = trimSpace(args.query ?? '');
  const [, written = '', argument = ''] = /^([^:]*):?([^]*)$/.exec(query ? '' : trimSpace(args.action ?? '')) ?? [];
  const action = lowerAscii(plain(written));
  if (args.dbid !== undefined) object.database = plain(args.dbid);
  if (RETRIEVALS.includes(action) || RETRIEVES.test(plain(firstWord(query)))) emptyRecords(object);

  return attempt(page, 'database', place, async () => {
    if (action === 'create' || action === 'load') await createVirtualBase(page, object);
    const connection = object.virtualBase ?? (await connectionOf(page, object.database));
    const wanted = args.seek === undefined ? undefined : readSeek(args.seek);
    const paging = wanted?.isPaged ? wanted : undefined;
    const operation: Operation = { page, object, connection, catalogue: catalogueOf(page, connection), paging };
    if (action === 'load') await load(operation, argument);
    await listTables(operation);
    if (query) await runQuery(operation, query);
    else if (action) await runAction(operation, action, argument, args);
    if (wanted) await seek(page, object, wanted);
  });
}

async function listTables(operation: Operation): Promise<void> {
  const { object, catalogue } = operation;
  if (object.listedTable === object.table) return;
  if (object.listedTable === undefined) object.set('tablelist', await catalogue.tables());
  const columns =
    (await catalogue.find(object.table)) === undefined ? [] : await catalogue.columns(await tableOf(operation));
  object.set(
    'fieldlist',
    columns.map(({ name }) => name),
  );
  object.listedTable = object.table;
}

async function runQuery(operation: Operation, query: string): Promise<void> {
  const { page, object } = operation;
  const isVisitors = hasMarks(firstWord(query));
  try {
    const sql = isVisitors ? await queryOfToken(page, object.database, query) : query;
    await runStatement(operation, [sql]);
  } catch (error) {
    if (isVisitors) emptyRecords(object);
    if (error instanceof Failure) noteRefused(object, query);
    throw error;
  }
}

function noteRefused(object: DatabaseObject, query: string): void {
  object.set('query', query);
  object.set('queryaction', firstWord(query).replace(/[A-Z]+/g, lowerAscii));
}

async function runAction(
  operation: Operation,
  action: string,
  argument: string,
  { matrix = '' }: Arguments,
): Promise<void> {
  const { page, object } = operation;
  if (RETRIEVALS.includes(action)) return select(operation);
  switch (action) {
    case 'insert':
      return insert(operation, matrix);
    case 'update':
      return update(operation, matrix);
    case 'delete':
      return remove(operation, matrix);
    case 'push':
      object.pushed = asArray(valueOf(page, parseName(page, argument, page.place))).copy();
      return;
    case 'nextseq':
      return object.set('lastseq', await lastKey(operation));
    case 'unload':
      return unload(operation, argument);
    case 'create':
    case 'load':
      return;
    default:
      throw new Failure(`There is no action ${quote(action)}.`);
  }
}

/** As in MySQL, it is the connection's, whichever object made the insert. */
async function lastKey({ catalogue, connection }: Operation): Promise<string> {
  if (catalogue.lastKey !== '' || connection.engine !== 'postgres') return catalogue.lastKey || '0';
  return String((await connection.run('select lastval()')).rows[0]?.[0]);
}
