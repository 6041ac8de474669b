// A paged list shows a few rows of many. So the database is asked for those and for the count, and for the rest only if
// the page goes on to read it.

import { lowerAscii } from '../../../text/bytes.js';
import { plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { hasAggregate } from '../../mysql/statements/expressions.js';
import type { Select, Statement } from '../../mysql/syntax/ast.js';
import { parseStatement } from '../../mysql/syntax/parse.js';
import { Untranslatable } from '../../mysql/untranslatable.js';
import type { SqlResult } from '../../ports/index.js';
import { readAll } from './all-rows.js';
import { prepare } from './dialect.js';
import type { Operation } from './operation.js';
import type { Rows } from './record-set.js';
import { type Piece, joined } from './statement.js';

/** So many rows cost less than a second query. */
const FEW = 40;
/** A comment may hold SQL, and the others would differ from one query to the next. */
const UNREPEATABLE = /\/\*|\brand\s*\(/i;

/** The results that have not been read whole, with their tables. */
const partlyRead = (): Map<() => Promise<Rows>, string> => new Map();

/** Nothing, unless `text` is a plain select from one table that has a key, by which rows that tie can be given an order. */
export async function readOnePage(
  operation: Operation,
  text: string,
): Promise<{ result: SqlResult; rows: Rows } | undefined> {
  const { page, object, connection, catalogue, paging } = operation;
  const select = paging && !object.virtualBase && catalogue.dialect === 'mysql' ? plainSelect(plain(text)) : undefined;
  const table = select?.from[0]?.source;
  const key = typeof table === 'string' ? await catalogue.primaryKey(table) : [];
  if (!paging || !select || typeof table !== 'string' || key.length === 0) return undefined;

  const { first, perPage } = paging;
  const ties = joined(key.map((name) => [{ name: select.from[0]?.alias ?? table }, '.', { name }]));
  const ordered: Piece[] = [text.slice(0, select.end), select.order.length > 0 ? '\n, ' : '\norder by ', ...ties];
  const read = async (...pieces: Piece[]): ReturnType<typeof readAll> =>
    readAll(page, await prepare(page, connection, pieces));
  // One more, since a loop that counts its rows often fetches the next.
  const readFrom = (offset: number): ReturnType<typeof readAll> =>
    read(...ordered, ` limit ${offset}, ${wanted(offset)}`);
  const wanted = (offset: number): number => Math.max(perPage + 1, offset === 0 ? FEW : 0);

  const sought = first - (first % perPage);
  let start = sought + perPage < FEW ? 0 : sought;
  let part = await readFrom(start);
  let count = start + part.rows.count;
  if (part.rows.count === wanted(start) || (part.rows.count === 0 && start > 0)) {
    count = Number((await read('select count(*) ', text.slice(...(select.filtered ?? [])))).result.rows[0]?.[0]);
    // A seek past the end shows the last page.
    if (start >= count && count > 0) part = await readFrom((start = count - 1 - ((count - 1) % perPage)));
  }
  if (start === 0 && count === part.rows.count) return part;

  let whole: Promise<Rows> | undefined;
  const readWhole = (): Promise<Rows> => (whole ??= read(...ordered).then(({ rows }) => rows));
  page.state(partlyRead).set(readWhole, lowerAscii(table));
  const at: Rows['at'] = (position) => {
    if (position >= count) return undefined;
    return position >= start && position < start + part.rows.count
      ? part.rows.at(position - start)
      : readWhole().then((rows) => rows.at(position));
  };
  return { result: part.result, rows: { count, at } };
}

/** A record set keeps the rows that its query found, so the rest is read before a statement that may change their table. */
export async function readBeforeChange(page: PageContext, text: string): Promise<void> {
  for (const [readWhole, table] of page.state(partlyRead))
    if (lowerAscii(plain(text)).includes(table)) await readWhole();
}

function plainSelect(text: string): Select | undefined {
  let statement: Statement;
  try {
    statement = parseStatement(text);
  } catch (error) {
    if (error instanceof Untranslatable) return undefined;
    throw error;
  }
  if (statement.kind !== 'Select' || UNREPEATABLE.test(text) || statement.end === undefined || /^\s*\(/.test(text))
    return undefined;
  const { from, group, having, limit, isDistinct, items, order } = statement;
  const isSummary =
    group.length > 0 ||
    having ||
    isDistinct ||
    [...items, ...order].some((each) => 'expr' in each && hasAggregate(each.expr));
  return from.length === 1 && !limit && !isSummary ? statement : undefined;
}
