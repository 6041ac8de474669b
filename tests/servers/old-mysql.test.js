// MySQL's SQL on SQLite and PostgreSQL, beside a real MariaDB.
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { changeLetters } from '../../src/runtime/mysql/terms/letters.ts';
import { oldMysqlSuite } from '../runtime/platform/old-mysql.suite.js';
import { openSql } from '../runtime/platform/port.suite.js';
import { NORMALISE, readCases } from '../support/cases.js';
import { startDatabase } from '../support/database-servers.js';
import { openEngine, randomQuery, readStatements } from '../support/old-mysql.js';
import { openPlatform } from '../support/platform.js';

const RUNS = { seed: Number(process.env.SSIC_SEED ?? 1), numRuns: 40 * Number(process.env.SSIC_RUNS ?? 15) };
const STOPPED = { now: new Date('2003-04-01T12:00:00Z'), timeZone: 'UTC' };

const servers = {};
beforeAll(async () => {
  for (const engine of ['mysql', 'postgres']) servers[engine] = await startDatabase(engine);
  await servers.mysql.query(await servers.mysql.create(), "set global sql_mode = ''");
  return () => Promise.all(Object.values(servers).map((server) => server.remove()));
}, 120_000);

const fresh = async (engine) => (engine === 'sqlite' ? {} : { database: await servers[engine].create() });
const open = async (engine) => openEngine(await openSql(await fresh(engine)).connect());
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
