import { setTimeout } from 'node:timers/promises';
import { type CompiledQuery, createQueryId, sql } from 'kysely';
import { Overrun } from '../../runtime/core/problem.js';
import { PortError } from '../../runtime/ports/port-error.js';
import type { SqlConnection, SqlPart, SqlValue } from '../../runtime/ports/sql.js';
import { codeOf } from '../../runtime/ports/sql-text.js';
import { type Database, leavesState } from './database.js';
import { failed } from './environment.js';

/** SQLite's own waiting would keep a runner from other pages, perhaps from the one that holds the lock. */
const [BUSY_TRIES, BUSY_MS] = [500, 10];
/** Not `SQLITE_BUSY_SNAPSHOT`, which no waiting cures. */
const BUSY = /^SQLITE_BUSY(_RECOVERY)?$/;
const OPENS_NO_TRANSACTION = /^(select|with|insert|update|delete|replace)\b/i;

export async function connect(database: Database, onRelease: () => void): Promise<SqlConnection> {
  const link = await database.lease();
  let [isReleased, isReadOnly, isSpent, mayBeInTransaction] = [false, false, false, false];
  let running = 0;
  let releasing: Promise<void> | undefined;

  const run: SqlConnection['run'] = async (statement, onRow) => {
    const query = typeof statement === 'string' ? { sql: statement, parameters: [] } : compile(database, statement);
    const code = codeOf(query.sql, database.engine);
    database.check(query.sql, code);
    isSpent ||= leavesState(code);
    mayBeInTransaction ||= !OPENS_NO_TRANSACTION.test(code);

    const rows: SqlValue[][] = [];
    let isRefused = false;
    function take(row: SqlValue[]): void {
      isRefused = true;
      if (onRow?.(row) !== 'taken') rows.push(row);
      isRefused = false;
    }
    for (let tries = 1; ; tries++) {
      if (isReleased) throw new PortError('failed', 'The connection is closed.');
      try {
        running++;
        return { ...(await link.run(query.sql, query.parameters as SqlValue[], take).finally(() => running--)), rows };
      } catch (error) {
        if (isRefused || error instanceof Overrun) throw error;
        if (!BUSY.test((error as { code?: string }).code ?? '') || tries === BUSY_TRIES) throw failed(error);
        rows.length = 0;
        await setTimeout(BUSY_MS);
      }
    }
  };

  async function order(statement: string): Promise<void> {
    await run(statement);
  }

  async function endTransaction(statement: 'commit' | 'rollback'): Promise<void> {
    await run(statement);
    mayBeInTransaction = false;
  }

  async function release(): Promise<void> {
    isReleased = true;
    // A page that was given up on may still wait for a statement, and a rollback would wait behind that.
    if (running > 0) isSpent = true;
    else {
      // A page can begin a transaction in its own SQL. Where there is none, SQLite's complaint is no news.
      const resets = [...(mayBeInTransaction ? ['rollback'] : []), ...(isReadOnly ? [database.readOnly(false)] : [])];
      for (const reset of resets)
        await link.run(reset, [], () => {}).catch(() => (isSpent ||= database.engine !== 'sqlite'));
    }
    onRelease();
    if (isSpent) link.discard();
    else link.giveBack();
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
    commit: () => endTransaction('commit'),
    rollback: () => endTransaction('rollback'),
    setReadOnly: (isOn) => order(database.readOnly((isReadOnly = isOn))),
    release: () => (releasing ??= release()),
  };
}

function compile({ compiler }: Database, statement: readonly SqlPart[]): CompiledQuery {
  const parts = statement.map((part) =>
    typeof part === 'string' ? sql.raw(part) : 'name' in part ? sql.id(part.name) : sql.val(part.value),
  );
  return compiler.compileQuery(sql.join(parts, sql.raw('')).toOperationNode(), createQueryId());
}
