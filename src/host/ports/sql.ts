import { existsSync, mkdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { PortError } from '../../runtime/ports/port-error.js';
import type { SqlConnection, SqlPort } from '../../runtime/ports/sql.js';
import type { Database } from './database.js';
import { checkDriverOf } from './drivers.js';
import { expand, failed } from './environment.js';
import { lazyConnection } from './lazy-connection.js';
import type { SqliteOptions } from './sqlite/sqlite.js';

/** A name that the config does not map is the database at `url`, or else an SQLite file of that name. */
export function sqlPort(
  dataDir: string,
  named: Readonly<Record<string, string>>,
  url: string | undefined,
  options: SqliteOptions,
): SqlPort & { close: () => Promise<void> } {
  const databases = new Map<string, Promise<Database>>();
  const open = new Set<SqlConnection>();

  for (const setting of [url, ...Object.values(named)])
    checkDriverOf(setting?.startsWith('$') ? process.env[setting.slice(1)] : setting);

  function locate(name: string): string {
    const setting = Object.entries(named).find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1] ?? url;
    if (setting === undefined && !/^\w[\w -]*$/.test(name))
      throw new PortError('invalid', `"${name}" cannot be the name of a database.`);
    const location = setting === undefined ? `${name}.sqlite` : expand(setting);
    if (location.includes('://')) return location;
    mkdirSync(dirname(resolve(dataDir, location)), { recursive: true });
    return resolve(dataDir, location);
  }

  async function connectTo(find: () => string): Promise<SqlConnection> {
    try {
      const location = find();
      const database = databases.get(location) ?? load(location, options);
      databases.set(location, database);
      // What was missing may be there for the next page.
      database.catch(() => databases.delete(location));
      const connection = await (await import('./connection.js')).connect(await database, () => open.delete(connection));
      open.add(connection);
      return connection;
    } catch (error) {
      throw failed(error);
    }
  }

  return {
    async connect(name = 'site', { isLazy = false } = {}) {
      const create = (): Promise<SqlConnection> => connectTo(() => locate(name));
      const location = isLazy ? locate(name) : undefined;
      const exists = (): boolean => location === undefined || location.includes('://') || existsSync(location);
      return exists() ? create() : lazyConnection(await connectTo(() => ':memory:'), { name, exists, create });
    },
    scratch: () => connectTo(() => ':memory:'),
    async close() {
      await Promise.all(Array.from(open, (connection) => connection.release()));
      // In turn, since SQLite's process counts as busy while it closes one, and nothing waits for a busy one.
      for (const database of databases.values()) await database.then((each) => each.close()).catch(() => {});
      databases.clear();
    },
  };
}

async function load(location: string, options: SqliteOptions): Promise<Database> {
  if (/^postgres(ql)?:/.test(location)) return (await import('./postgres.js')).openPostgres(location);
  if (location.startsWith('mysql:')) return (await import('./mysql.js')).openMysql(location);
  if (location.includes('://'))
    throw new PortError('failed', 'A database URL must start with mysql:// or postgres://.');
  return (await import('./sqlite/sqlite.js')).openSqlite(location, options);
}
