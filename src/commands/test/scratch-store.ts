// Where pages keep their data during a test. All of it is gone afterwards.

import { cpSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expand } from '../../host/ports/environment.js';
import { openPorts } from '../../host/ports/index.js';
import { UsageError } from '../../project/usage-error.js';
import type { RunOptions } from '../../server/api.js';

export interface StartingData {
  /** A data folder. Pages get a scratch copy of it, in place of an empty one. */
  data?: string;
  /** The URL of a MySQL or PostgreSQL server. Pages get a new database there, in place of SQLite. */
  database?: string;
  /** A mysqldump, which is imported into the pages' database first. */
  dump?: string;
}

export interface ScratchStore extends Pick<RunOptions, 'dataDir' | 'database'> {
  readonly remove: () => Promise<void>;
}

export async function openScratchStore(
  { data, database: server, dump }: StartingData,
  timeZone: string,
): Promise<ScratchStore> {
  if (data !== undefined && !statSync(data, { throwIfNoEntry: false })?.isDirectory())
    throw new UsageError(`There is no folder at ${data}.`);
  const url = server === undefined ? undefined : expand(server);
  if (url !== undefined && !(/^(mysql|postgres(ql)?):\/\//.test(url) && URL.canParse(url)))
    throw new UsageError('The database of a test must be a mysql:// or postgres:// URL.');
  const name = `ssic_test_${crypto.randomUUID().replaceAll('-', '').slice(0, 16)}`;
  if (url)
    await runOn(
      url,
      `create database ${name}${url.startsWith('mysql') ? ' character set utf8mb4 collate utf8mb4_general_ci' : ''}`,
    );
  const dataDir = mkdtempSync(join(tmpdir(), 'ssic-data-'));
  const database = url && Object.assign(new URL(url), { pathname: `/${name}` }).href;

  async function remove(): Promise<void> {
    rmSync(dataDir, { recursive: true, force: true });
    if (url) await runOn(url, `drop database ${name}`);
  }

  try {
    if (data !== undefined) cpSync(data, dataDir, { recursive: true, dereference: true });
    if (dump !== undefined) await load(dump, { dataDir, database, timeZone });
  } catch (error) {
    await remove();
    throw error;
  }
  return { dataDir, database, remove };
}

async function runOn(database: string, statement: string): Promise<void> {
  const ports = openPorts({ database });
  await ports.sql
    .connect()
    .then((connection) => connection.run(statement))
    .finally(() => ports.close());
}

async function load(
  dump: string,
  options: { dataDir: string; database: string | undefined; timeZone: string },
): Promise<void> {
  const [{ loadDump }, { DumpFault }] = await Promise.all([
    import('../import/import.js'),
    import('../import/dump-reader.js'),
  ]);
  try {
    await loadDump(dump, { ...options, replace: true });
  } catch (error) {
    throw error instanceof DumpFault ? new UsageError(`${dump}:${error.line}: ${error.message}`) : error;
  }
}
