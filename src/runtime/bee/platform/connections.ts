import type { PageContext } from '../../core/page.js';
import type { SqlConnection } from '../../ports/index.js';
import { quote } from '../../core/problem.js';
import { Failure, portsOf } from './command.js';

/** By the name of the database. The site's own is under the blank name. */
const heldConnections = (): Map<string, SqlConnection> => new Map();

const openTransactions = (): Set<SqlConnection> => new Set();

/** The page's connection to a database, which it keeps to its end, for its transactions and temporary tables. */
export async function connectionOf(page: PageContext, name: string): Promise<SqlConnection> {
  const held = page.state(heldConnections);
  const connection = held.get(name) ?? keep(page, await connect(page, name));
  held.set(name, connection);
  return connection;
}

export function keep(page: PageContext, connection: SqlConnection): SqlConnection {
  page.atEnd(() => connection.release());
  return connection;
}

/** Lends the page's own connection if it has one: pages that each held one and waited for a second would drain the pool. */
export async function borrow<Result>(
  page: PageContext,
  work: (connection: SqlConnection) => Promise<Result>,
  name = '',
): Promise<Result> {
  const held = page.state(heldConnections).get(name);
  const connection = held ?? (await connect(page, name));
  try {
    return await work(connection);
  } finally {
    if (!held) await connection.release();
  }
}

/** Follows the page's own transactions. `sql` has just run, and starts at its first word. */
export function noteTransaction(page: PageContext, connection: SqlConnection, sql: string): void {
  if (/^(begin|start\s+transaction|savepoint)\b/i.test(sql)) page.state(openTransactions).add(connection);
  if (/^(commit|end|rollback(?!(\s+\w+)?\s+to\b))\b/i.test(sql)) page.state(openTransactions).delete(connection);
}

/** If so, a transaction of the store's on the page's connection would fail, or would end the page's. */
export function isInTransaction(page: PageContext): boolean {
  const connection = page.state(heldConnections).get('');
  return connection !== undefined && page.state(openTransactions).has(connection);
}

/** Rolls back what the page has left open, so that the store's last writes are no part of it. */
export async function releaseAll(page: PageContext): Promise<void> {
  const held = page.state(heldConnections);
  await Promise.all(Array.from(held.values(), (connection) => connection.release()));
  held.clear();
}

function connect({ world }: PageContext, name: string): Promise<SqlConnection> {
  if (name !== '' && !Object.hasOwn(world.settings.ports?.databases ?? {}, name))
    throw new Failure(`The config names no database ${quote(name)}.`);
  return portsOf(world).sql.connect(name || undefined);
}
