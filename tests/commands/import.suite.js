// `ssic import` into any engine. `freshDatabase` gives the options that name an empty one.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { importDump } from '../../src/commands/import/import.ts';
import { scratch } from '../support/harness.js';
import { openSql } from '../runtime/platform/port.suite.js';
import { runnerOn } from '../support/old-mysql.js';

export const OLD_DUMP = 'fixtures/mysql/dump-4.0.sql';
export const EXPECTED = JSON.parse(readFileSync('fixtures/mysql/dump-4.0.json', 'utf8'));

export function saved(content) {
  const file = join(scratch(), 'dump.sql');
  writeFileSync(file, content);
  return file;
}

export async function rowsIn(options, ...queries) {
  const connection = await openSql(options).connect();
  const run = await runnerOn(connection);
  const results = [];
  for (const query of queries) results.push((await run(query)).rows);
  await connection.release();
  return results;
}

export async function expectOldRows(options) {
  expect(await rowsIn(options, ...EXPECTED.map(({ query }) => query))).toEqual(EXPECTED.map(({ rows }) => rows));
}

export function importSuite(freshDatabase) {
  const fresh = async () => ({ dataDir: scratch(), ...(await freshDatabase()) });

  test('a dump of MySQL 4.0 gives its rows, and its keys go on', async () => {
    const options = await fresh();
    expect(await importDump(OLD_DUMP, options)).toEqual({
      tables: [
        { name: 'singer', rows: 5 },
        { name: 'concert', rows: 3 },
        { name: 'waiting', rows: 0 },
      ],
      encodings: ['windows-1252'],
      warnings: [],
    });
    await expectOldRows(options);
    expect(await rowsIn(options, "insert into singer (name) values ('New')", 'select last_insert_id()')).toEqual([
      [],
      [['9']],
    ]);
  });

  test('a table is replaced only when asked, and a fault changes nothing', async () => {
    const options = await fresh();
    await importDump(OLD_DUMP, options);
    const start =
      'create table fresh (n int);\ndrop table singer;\ncreate table singer (id int primary key);\ninsert into singer values (1);\n';
    await expect(importDump(saved(start), options)).rejects.toMatchObject({
      line: 3,
      message: expect.stringContaining('--replace'),
    });
    await expect(
      importDump(saved(`${start}commit;\ninsert into singer values (1);`), { ...options, replace: true }),
    ).rejects.toMatchObject({
      line: 6,
      message: expect.stringMatching(/^A row of "singer" was refused: .*(unique|duplicate)/i),
    });
    await expectOldRows(options);
    expect(await rowsIn(options, 'show tables')).toEqual([[['concert'], ['singer'], ['waiting']]]);
    await importDump(saved(start), { ...options, replace: true });
    expect(await rowsIn(options, 'select * from singer', 'select count(*) from concert')).toEqual([[['1']], [['3']]]);
  });
}
