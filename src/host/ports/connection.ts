import { setTimeout } from 'node:timers/promises';
import { createQueryId, sql } from 'kysely';
import { PortError } from '../../runtime/ports/port-error.js';
import type { SqlConnection, SqlPart, SqlResult } from '../../runtime/ports/sql.js';
import { type Database, NO_ROWS } from './database.js';
import { failed } from './environment.js';

/** SQLite's own waiting would block the page that holds the lock, if that is in this process. */
const [BUSY_TRIES, BUSY_MS] = [500, 10];

export async function connect(database: Database, onRelease: () => void): Promise<SqlConnection> {
  const { dialect, driver, done } = await database.lease();
  const link = await driver.acquireConnection();
  const compiler = dialect.createQueryCompiler();
  let [isReleased, isReadOnly] = [false, false];

  async function run(statement: string | readonly SqlPart[]): Promise<SqlResult> {
    const parts = (typeof statement === 'string' ? [statement] : statement).map((part) =>
      typeof part === 'string' ? sql.raw(part) : 'name' in part ? sql.id(part.name) : sql.val(part.value),
    );
    const query = compiler.compileQuery(sql.join(parts, sql.raw('')).toOperationNode(), createQueryId());
    for (let tries = 1; ; tries++) {
      if (isReleased) throw new PortError('failed', 'The connection is closed.');
      try {
        const [result] = (await link.executeQuery<SqlResult>(query)).rows;
        return result?.columns ? result : NO_ROWS;
      } catch (error) {
        if ((error as { code?: string }).code !== 'SQLITE_BUSY' || tries === BUSY_TRIES) throw failed(error);
        await setTimeout(BUSY_MS);
      }
    }
  }

  async function order(statement: string): Promise<void> {
    await run(statement);
  }

  return {
    engine: database.engine,
    run,
    tables: async () => (await run(database.tables)).rows.map(([name]) => String(name)).sort(),
    columns: async (table) =>
      (await run(database.columns(table))).rows.map(([name, flag]) => ({
        name: String(name),
        isGenerated: Number(flag) === 1,
      })),
    begin: () => order(database.engine === 'sqlite' && !isReadOnly ? 'begin immediate' : 'begin'),
    commit: () => order('commit'),
    rollback: () => order('rollback'),
    setReadOnly: (isOn) => order(database.readOnly((isReadOnly = isOn))),
    async release() {
      if (isReleased) return;
      // A page can begin a transaction in its own SQL. Where there is none, the engine's complaint is no news.
      for (const reset of ['rollback', ...(isReadOnly ? [database.readOnly(false)] : [])])
        await run(reset).catch(() => {});
      if (isReleased) return;
      isReleased = true;
      onRelease();
      await driver.releaseConnection(link);
      await done?.();
    },
  };
}
