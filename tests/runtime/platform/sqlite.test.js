import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'libsql';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../support/harness.js';
import { openPlatform, runPlatform } from '../../support/platform.js';
import { databaseSuite } from './database.suite.js';
import { oldMysqlSuite } from './old-mysql.suite.js';
import { shopSuite } from './shop.suite.js';
import { storeSuite } from './store.suite.js';

describe('database', () => databaseSuite('sqlite', () => ({})));
describe('store', () => storeSuite(() => ({})));
describe('shop', () => shopSuite(() => ({})));
describe('old MySQL', () => oldMysqlSuite('sqlite', () => ({})));

test('dbid picks another database, and the object keeps it', async () => {
  const statements = `database a dbid=old query="create table T (N integer)"; database a query="insert into T values (1)"; display "{status%database}";
    database b query="select N from T"; display "{status%database}"; database c dbid=nope query="select 1"; display "{status%database}";`;
  expect(await runPlatform(statements, { config: { ports: { databases: { old: 'old.sqlite' } } } })).toBe('011');
});

test('a VirtualBase file stays in its folder, and only makes tables', async () => {
  const vbDir = scratch();
  writeFileSync(join(vbDir, 'bad'), 'create table T (N); drop table T;');
  const statements = `database T action=create; database T query="create table T (N)"; database T query="insert into T values ('a;''b'), (null)";
    database T action=unload; display "{status%database}"; database T action=unload:../out; display "{status%database}";
    database u action=load:bad; display "{status%database}"; database u action=load:T; database u query="select N from T"; foreach ((db)u) display "[{foreach:N}]";`;
  expect(await runPlatform(statements, { config: { bee: { vbDir } } })).toBe("011[a;'b][]");
  expect(readFileSync(join(vbDir, 'T'), 'utf8')).toBe(
    `CREATE TABLE T (N);\ninsert into "T" values ('a;''b');\ninsert into "T" values (null);\n`,
  );
});

test.for([
  ['', 'a1 b2 c3 d1 '],
  ['maxlevels=2', 'a1 b2 d1 '],
  ['maxnodes=2', 'a1 b2 '],
  ['root=a withroot=yes', 'a0 b1 c2 '],
  ['root=x withroot=1', 'x0 y1 '],
])('dbtree %s', async ([options, wanted]) => {
  const rows = "('a',''), ('d',''), ('c','b'), ('b','a'), ('x','y'), ('y','x')";
  const statements = `database m query="select column1 as Self, column2 as Parent from (values ${rows})"; dbtree m ${options};
    foreach ((dbtree)m) display "{foreach:Self}{result%dbtree:level} ";`;
  expect(await runPlatform(statements)).toBe(wanted);
});

test('the records of a query count as the elements of an array', async () => {
  const { visitor } = await openPlatform(
    {
      page: 'database d query="with recursive c(n) as (select 1 union all select n + 1 from c where n < 99) select n from c";',
    },
    { config: { limits: { arrayElements: 50 } } },
  );
  expect((await visitor().send('page')).diagnostics).toMatchObject([
    { hint: expect.stringContaining('limits.arrayElements') },
  ]);
});

test('a stored macro cannot wait', async () => {
  const { visitor } = await openPlatform({
    page: 'function f { database d query="select 1"; } m =! "{=1|f}"; display "{m}";',
  });
  expect(await visitor().send('page')).toMatchObject({ status: 500, codes: ['bee-cannot-wait'] });
});

test('a store of a later release is left alone', async () => {
  const { visitor, reopen } = await openPlatform({
    set: 'text%a = 1;',
    age: 'database d query="update ssic_store set version = 99";',
  });
  await visitor().get('set');
  await visitor().get('age');
  const { status, diagnostics } = await (await reopen()).visitor().send('set');
  expect([status, diagnostics[0].message]).toEqual([500, expect.stringContaining('version 99')]);
});

test('a store of version 1 opens whole', async () => {
  const dataDir = scratch();
  new Sqlite(join(dataDir, 'site.sqlite')).exec(readFileSync('fixtures/store/version-1.sql', 'utf8'));
  const get = 'login; display "{text%/a.htm&news} {scheme%Rate} {sys%auth:accesslevel} {session%cart}";';
  const { visitor } = await openPlatform({ get }, { dataDir });
  const ann = Object.assign(visitor(), { cookie: `ssic_session=${'0'.repeat(32)}` });
  expect(await ann.get('get', { username: 'ann', password: 'correct horse' })).toBe('Café 5 10 {hat}');
});

test('rows that wait in a file come back as they were, in any order', async () => {
  const statements = `database d query="with n as (select value from generate_series(1, 11250)) select value as N, 'é' || value as T, x'41' as B, null as Z from n";
    display "{d%numrows}";`;
  const reads = [11_250, 10_001, 10_000, 11_000, 10_500, 11_251].map(
    (at) => `database d seek=${at}; r = "(db)d"; display "[{r|list:(@value);()}]";`,
  );
  expect(await runPlatform(statements + reads.join(''))).toBe(
    `11250${[11_250, 10_001, 10_000, 11_000, 10_500].map((n) => `[${n};é${n};A;]`).join('')}[]`,
  );
});
