import { SqliteQueryCompiler } from 'kysely';
import { Overrun, pastLimit } from '../../../runtime/core/problem.js';
import type { Charset } from '../../../runtime/ports/charset.js';
import { PortError } from '../../../runtime/ports/port-error.js';
import type { Database, Link } from '../database.js';
import { locateDriver } from '../drivers.js';
import { checkStatement, withValuesOnly } from './guard.js';
import { type Job, type Pool, poolFor } from './pool.js';
import { IN_MEMORY, OUT_OF_MEMORY, type Reply, fromWire, toWire } from './protocol.js';
import type { Runner } from './runner.js';

export interface SqliteOptions {
  /** For text that another program has stored in something other than UTF-8. */
  readonly charset?: Charset;
  readonly memoryBytes?: number;
}

/** Below this, SQLite's own caches would not fit. */
const LEAST_MEMORY = 32 * 1024 * 1024;

let links = 0;

export function openSqlite(path: string, options: SqliteOptions = {}): Database {
  const memoryBytes = options.memoryBytes && Math.max(options.memoryBytes, LEAST_MEMORY);
  const pool = poolFor({ driver: locateDriver('libsql'), memoryBytes });
  let hasOpened = path === IN_MEMORY;
  return {
    engine: 'sqlite',
    compiler: new SqliteQueryCompiler(),
    async lease() {
      const link = linkOf(pool, path, options);
      // A file is opened for its first statement, and a fault of that belongs to the connecting.
      if (!hasOpened)
        await link
          .run('select 1', [], () => {})
          .catch((error: NodeJS.ErrnoException) => {
            if (!error.code) throw error;
          });
      hasOpened = true;
      return link;
    },
    tables: "select name from sqlite_master where type in ('table', 'view') and name not glob 'sqlite_*'",
    columns: (table) => [
      'with c as (select * from pragma_table_info(',
      { value: table },
      ")) select name, pk = 1 and upper(type) = 'INTEGER' and (select max(pk) from c) = 1 from c order by cid",
    ],
    readOnly: (isOn) => `pragma query_only = ${Number(isOn)}`,
    check: checkStatement,
    close: () => pool.close(path),
  };
}

function linkOf(pool: Pool, path: string, { charset, memoryBytes }: SqliteOptions): Link {
  const link = ++links;
  let home: Runner | undefined;
  /** For each statement that is waiting or running, what stops it. */
  const stops = new Set<() => void>();
  let last: Promise<unknown> = Promise.resolve();
  let isOpen = true;

  const run: Link['run'] = (text, values, take) =>
    new Promise((resolve, reject) => {
      if (!isOpen) throw new PortError('failed', 'The connection is closed.');
      let running: Runner | undefined;
      const job: Job = { home, start, fail };
      stops.add(stop);
      pool.add(job);

      function start(runner: Runner): void {
        running = runner;
        const statement = { link, path, charset, text: withValuesOnly(text), values: values.map(toWire) };
        runner.send({ kind: 'run', ...statement }, (reply) => receive(runner, reply));
      }

      function receive(runner: Runner, reply: Reply): void {
        if (reply.kind === 'rows') {
          try {
            for (const row of reply.rows) take(row.map(fromWire));
          } catch (error) {
            stop(error);
          }
        } else if (reply.kind === 'done' || reply.kind === 'failed') {
          if (reply.isHeld) (home = runner).held.add(link);
          stops.delete(stop);
          if (reply.kind === 'done') resolve(reply.result);
          else fail(errorOf(reply, memoryBytes));
        }
      }

      function fail(error: unknown): void {
        stops.delete(stop);
        reject(error);
      }

      function stop(reason: unknown = new PortError('failed', 'The connection is closed.')): void {
        fail(reason);
        pool.remove(job);
        running?.kill();
      }
    });

  function end(kind: 'release' | 'discard'): void {
    isOpen = false;
    for (const stop of stops) stop();
    if (home?.isAlive) home.send({ kind, link });
    home?.held.delete(link);
    pool.dispatch();
  }

  return {
    // One at a time, since each statement decides where the next must run.
    run(...statement) {
      const result = last.then(() => run(...statement));
      last = result.catch(() => {});
      return result;
    },
    giveBack: () => end('release'),
    discard: () => end('discard'),
  };
}

function errorOf({ message, code }: { message: string; code?: string }, memoryBytes: number | undefined): Error {
  if (memoryBytes && (code === OUT_OF_MEMORY || /\bout of memory\W*$/.test(message)))
    return new Overrun(pastLimit('memoryBytes', memoryBytes, 'bytes of memory for a statement'));
  return Object.assign(new Error(message), { code });
}
