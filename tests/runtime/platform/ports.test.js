import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { OLDEST } from '../../../src/host/ports/drivers.ts';
import { openPorts } from '../../../src/host/ports/index.ts';
import { readMysqlUrl } from '../../../src/host/ports/mysql-url.ts';
import { openSqlite } from '../../../src/host/ports/sqlite/sqlite.ts';
import { build } from '../../../src/index.ts';
import { scratch, siteFolder } from '../../support/harness.js';
import { openSql, portSuite, rowsOf } from './port.suite.js';

describe('SQLite', () => {
  portSuite('sqlite', () => ({}));

  test.for([
    ['utf-8', 'Caf\uf7e9'],
    ['windows-1252', 'Café'],
  ])("text that is not UTF-8 is read in the site's %s, and a NUL ends none", async ([charset, wanted]) => {
    const connection = await openSql({ charset }).connect();
    expect(await rowsOf(connection, "select cast(x'436166e9' as text), x'', ", { value: 'a\0b' })).toEqual([
      [wanted, Buffer.alloc(0), 'a\0b'],
    ]);
  });

  test('a query keeps its order, its names and one value for each call', async () => {
    const connection = await openSql().connect();
    const { columns, rows } = await connection.run(
      "with t(n) as (values (1), (3), (2)) select n, n, ';' from t order by 1 desc",
    );
    expect([columns.map(({ name }) => name), rows.join(' ')]).toEqual([['n', 'n', "';'"], '3,3,; 2,2,; 1,1,;']);
    const mixed = await rowsOf(
      connection,
      "with recursive c(n) as (select 1 union all select n + 1 from c limit 200) select iif(random() > 0, 'é', x'00') from c",
    );
    expect(new Set(mixed.map(String))).toEqual(new Set(['é', '\0']));
  });

  test('after a statement that stayed busy, writes are still committed', async () => {
    const database = openSqlite(join(scratch(), 'a.sqlite'));
    const [one, other, rows] = [await database.lease(), await database.lease(), []];
    const run = (link, text) => link.run(text, [], (row) => rows.push(row));
    await run(one, 'create table t (n)');
    await run(one, 'begin immediate');
    await expect(run(other, 'insert into t values (1)')).rejects.toMatchObject({ code: 'SQLITE_BUSY' });
    await run(one, 'commit');
    await run(other, 'insert into t values (2)');
    await run(one, 'select n from t');
    expect(rows).toEqual([[2]]);
  });

  test('an insert gives its exact key, or none, and keeps no value of the last', async () => {
    const connection = await openSql().connect();
    await connection.run('create table t (id integer primary key, name)');
    const keyOf = async (...statement) => (await connection.run(statement)).insertId;
    expect(await keyOf('/* a */ insert into t values (9007199254740993, 1)')).toBe('9007199254740993');
    expect(await keyOf('insert or ignore into t values (9007199254740993, 1)')).toBeUndefined();
    await keyOf('insert into t (name) values (', { value: 'secret' }, ')');
    await keyOf('insert into t (name) values (?)');
    expect(await rowsOf(connection, 'select name from t order by id')).toEqual([[1], ['secret'], [null]]);
  });

  test("a file that cannot be opened is reported without the host's folders", async () => {
    const dataDir = scratch();
    mkdirSync(join(dataDir, 'site.sqlite'));
    await expect(openSql({ dataDir }).connect()).rejects.toThrow(/^The file of the database cannot be opened\.$/);
  });
});

test('a MySQL URL can ask for TLS, and not for several statements', () => {
  const read = (query) => readMysqlUrl(`mysql://ann@localhost/shop?${query}`);
  expect(read('multipleStatements=true&charset=latin1')).toEqual({ uri: 'mysql://ann@localhost/shop?charset=latin1' });
  expect(read('ssl=true')).toEqual({
    uri: 'mysql://ann@localhost/shop',
    ssl: { rejectUnauthorized: true, verifyIdentity: true },
  });
  expect(read('ssl-mode=REQUIRED').ssl).toEqual({ rejectUnauthorized: false });
  expect(read('ssl-ca=LICENSE').ssl).toEqual({ rejectUnauthorized: true, ca: expect.any(Buffer) });
  expect(() => read('sslmode=always')).toThrow('must be one of');
});

test('the oldest drivers that are admitted are those that are tested', () => {
  const { devDependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  for (const [name, version] of Object.entries(OLDEST))
    expect([devDependencies[name], peerDependencies[name]]).toEqual([version, `^${version}`]);
});

test('a wrong URL for mail is reported without its password', async () => {
  const { mail } = openPorts({ mail: { url: 'imap://ann:secret@127.0.0.1' } });
  await expect(mail.send({ to: 'a@example.org', subject: '', text: '' })).rejects.toThrow(
    /^The URL for mail must be a valid one that starts with smtp:\/\/ or smtps:\/\/\.$/,
  );
});

test('a bundle with no driver, or an old one, says what to install', async () => {
  const outDir = join(scratch(), 'out');
  const page = '<script language="bee">database d query="select 1"; display "{message%database}";</script>';
  await build(siteFolder({ 'index.htm': page }), { outDir });
  writeFileSync(
    join(outDir, 'run.mjs'),
    `import { createSite } from './index.mjs';
    for (const database of [undefined, 'postgres://127.0.0.1/a', 'mysql://127.0.0.1/a']) {
      const { body, diagnostics } = await createSite({ database }).render('/index.htm');
      console.log(/npm install \\w+/.exec(Buffer.from(body) + JSON.stringify(diagnostics))?.[0]);
    }`,
  );
  expect(String(execFileSync(process.execPath, ['run.mjs'], { cwd: outDir, env: {} }))).toBe(
    'npm install libsql\nnpm install pg\nnpm install mysql2\n',
  );
  mkdirSync(join(outDir, 'node_modules/pg'), { recursive: true });
  writeFileSync(join(outDir, 'node_modules/pg/package.json'), '{ "version": "8.11.5" }');
  expect(() => execFileSync(process.execPath, ['run.mjs'], { cwd: outDir, env: {}, stdio: 'pipe' })).toThrow(
    `needs the package pg ${OLDEST.pg} or later, and 8.11.5 is installed`,
  );
});
