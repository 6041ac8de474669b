// MySQL's SQL on SQLite and PostgreSQL, beside a real MariaDB.
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { importDump } from '../../src/commands/import/import.ts';
import { readRequests } from '../../src/commands/test/request-files.ts';
import { openSite } from '../../src/index.ts';
import { changeLetters } from '../../src/runtime/mysql/terms/letters.ts';
import { goldenDataSuite } from '../commands/golden-data.suite.js';
import { importSuite, rowsIn, saved } from '../commands/import.suite.js';
import { oldMysqlSuite } from '../runtime/platform/old-mysql.suite.js';
import { openSql } from '../runtime/platform/port.suite.js';
import { NORMALISE, readCases } from '../support/cases.js';
import { startDatabase } from '../support/database-servers.js';
import { randomQuery, readStatements, runnerOn } from '../support/old-mysql.js';
import { scratch, siteFolder } from '../support/harness.js';
import { openPlatform, visitorOf } from '../support/platform.js';

const RUNS = { seed: Number(process.env.SSIC_SEED ?? 1), numRuns: 40 * Number(process.env.SSIC_RUNS ?? 15) };
const STOPPED = { now: new Date('2003-04-01T12:00:00Z'), timeZone: 'UTC' };

const servers = {};
beforeAll(async () => {
  for (const engine of ['mysql', 'postgres']) servers[engine] = await startDatabase(engine);
  await servers.mysql.query(await servers.mysql.create(), "set global sql_mode = ''");
  return () => Promise.all(Object.values(servers).map((server) => server.remove()));
}, 120_000);

const fresh = async (engine) => (engine === 'sqlite' ? {} : { database: await servers[engine].create() });
async function open(engine) {
  const run = await runnerOn(await openSql(await fresh(engine)).connect());
  for (const statement of readStatements('tables')) await run(statement);
  return run;
}
const openAll = () => Promise.all(['mysql', 'sqlite', 'postgres'].map(open));

test("each statement of the fixture gives MariaDB's result", async () => {
  const engines = await openAll();
  for (const line of readStatements('statements')) {
    const outcome = (run) => (line.startsWith('!') ? run(line.slice(1)).catch(() => 'fails') : run(line));
    const [wanted, ...others] = await Promise.all(engines.map(outcome));
    expect([wanted === 'fails', ...others], line).toEqual([line.startsWith('!'), wanted, wanted]);
  }
});

test("generated queries give MariaDB's rows", async () => {
  const engines = await openAll();
  const agrees = async (query) => {
    const [wanted, ...others] = await Promise.all(engines.map((run) => run(query)));
    expect(others).toEqual([wanted, wanted]);
  };
  await fc.assert(fc.asyncProperty(randomQuery, agrees), RUNS);
}, 120_000);

test("letters are folded as in MariaDB's utf8mb4_general_ci", async () => {
  const codes = Array.from({ length: 0x4_60 }, (_, code) => String.fromCharCode(code));
  const letters = codes.filter((letter) => /[A-Za-zÀ-žΆ-ώЀ-џ]/.test(letter) && /\p{L}/u.test(letter)).join('');
  const { rows } = await (await open('mysql'))(`select hex(weight_string('${letters}'))`);
  const weights = rows[0][0].replace(/.{4}/g, (code) => String.fromCharCode(Number.parseInt(code, 16)));
  expect(changeLetters('fold', letters)).toBe(weights);
});

describe('postgres', () => oldMysqlSuite('postgres', () => fresh('postgres')));

describe.for(['mysql', 'postgres'])('the cases on %s', (engine) => {
  test.for(readCases().filter(({ name }) => name.startsWith('mysql/')))('$name', async (sample) => {
    const { files, entry, query = '', compare = 'exact', expect: wanted } = sample;
    const { visitor } = await openPlatform(files, { ...STOPPED, ...(await fresh(engine)) });
    expect(NORMALISE[compare](await visitor().get(`/${entry}?${query}`))).toBe(NORMALISE[compare](wanted));
  });
});

describe.for(['mysql', 'postgres'])('importing into %s', (engine) => importSuite(() => fresh(engine)));

test("what today's mysqldump writes comes back whole in each database", async () => {
  const { database } = await fresh('mysql');
  const run = await runnerOn(await openSql({ database }).connect());
  for (const statement of [
    ...readStatements('tables'),
    'create table Odd (ID int primary key, Data blob, Flags bit(9), At timestamp null, `a``b` json, Parent int, foreign key (Parent) references Odd (ID)) engine=InnoDB',
    String.raw`insert into Odd values (0, 0x00ff275c0a, 300, '2003-04-01 12:00:00', '["😀\\\\n"]', null)`,
    'create view Few as select ID from Post',
    "create trigger Named before insert on Post for each row begin set new.Body = ';'; set new.Town = 'x'; end",
  ])
    await run(statement);
  const { port, pathname } = new URL(database);
  const dump = (...flags) =>
    saved(
      execFileSync('mariadb-dump', [
        '--no-defaults',
        '-h127.0.0.1',
        `-P${port}`,
        '-uroot',
        ...flags,
        pathname.slice(1),
      ]),
    );
  const queries = ['Person', 'Post'].map((table) => `select * from ${table} order by ID`);
  queries.push('select ID, hex(Data), Flags + 0, At, `a``b` from Odd');
  const site = siteFolder({ 'ssic.config.json': '{ "timeZone": "UTC" }' });
  for (const file of [
    dump(),
    dump('--skip-opt', '--create-options', '--set-charset', '--complete-insert', '--hex-blob', '--databases'),
  ]) {
    for (const engine of ['mysql', 'sqlite', 'postgres']) {
      const options = { site, dataDir: scratch(), ...(await fresh(engine)) };
      const { warnings } = await importDump(file, options);
      expect(await rowsIn(options, ...queries), engine).toEqual(await rowsIn({ database }, ...queries));
      expect(warnings.map(({ message }) => /"(\w+)"/.exec(message)[1]).sort()).toEqual([
        'Few',
        'Named',
        ...(engine === 'mysql' ? [] : ['Odd']),
      ]);
    }
  }
}, 120_000);

test('the walking club has the same pages on all three databases', async () => {
  const requests = ['/index.htm', '/members.htm']
    .map((url) => ({ url }))
    .concat(readRequests('fixtures/mysql/walking-club.requests.txt'));
  async function pagesOn(engine) {
    const site = await openSite('fixtures/mysql/walking-club', {
      ...STOPPED,
      dataDir: scratch(),
      ...(await fresh(engine)),
    });
    onTestFinished(() => site.close());
    const [visitor, pages] = [visitorOf(site), []];
    for (const { url, body } of requests) {
      const { status, codes, text } = await visitor.send(url, body);
      expect([status, codes], `${engine} ${url}`).toEqual([200, []]);
      pages.push(text);
    }
    return pages;
  }
  const wanted = await pagesOn('mysql');
  expect(wanted.join()).toMatch(/Chloé Varnier[^]*Member 1 already has that address[^]*You are member number 8/);
  expect([await pagesOn('sqlite'), await pagesOn('postgres')]).toEqual([wanted, wanted]);
}, 120_000);

describe.for([
  ['mysql', 'select schema_name as name from information_schema.schemata'],
  ['postgres', 'select datname as name from pg_database'],
])('a golden test on %s', ([engine, listing]) => {
  let database;
  goldenDataSuite(async () => ({ database } = await fresh(engine)));

  test('leaves the database that was named untouched, and no other behind', async () => {
    expect(await (await openSql({ database }).connect()).tables()).toEqual([]);
    expect((await servers[engine].query(database, listing)).filter(({ name }) => name.startsWith('ssic_test'))).toEqual(
      [],
    );
  });
});
