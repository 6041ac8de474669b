// What the SQL port promises, whichever driver is behind it.
import { expect, onTestFinished, test } from 'vitest';
import { openPorts } from '../../../src/host/ports/index.ts';
import { scratch } from '../../support/harness.js';

export function openSql(options) {
  const ports = openPorts({ dataDir: scratch(), ...options });
  onTestFinished(() => ports.close());
  return ports.sql;
}

export const rowsOf = async (connection, ...statement) => (await connection.run(statement)).rows;

const ENDLESS = {
  sqlite: 'with recursive c(n) as (select 1 union all select n + first from c, one) select n from c',
  postgres: 'with recursive c(n) as (select 1 union all select n + 1 from c) select n from c',
  mysql: 'select seq from seq_1_to_100000000000',
};

export function portSuite(engine, fresh) {
  test('values come back as they went in', async () => {
    const connection = await openSql(await fresh()).connect();
    const bytes = engine === 'postgres' ? 'bytea' : 'blob';
    await connection.run(`create table v (big bigint, price float, day date, name text, data ${bytes})`);
    const row = ['9007199254740993', 1.1, '2003-04-01', 'Zoë 😀\n', Buffer.from([0, 255, 98])];
    await connection.run(['insert into v values (', ...row.flatMap((value) => [', ', { value }]).slice(1), ')']);
    expect(await rowsOf(connection, 'select * from v; -- all')).toEqual([row]);
    expect(await rowsOf(connection, 'select * from v where name = ', { value: row[3] })).toEqual([row]);
  });

  test('a reader can stop a query that has no end', async () => {
    const sql = openSql(await fresh());
    const [connection, enough] = [await sql.connect(), new RangeError('enough')];
    await connection.run('create table one as select 1 as first');
    const stop = ([number]) => {
      if (number === 500) throw enough;
    };
    await expect(connection.run(ENDLESS[engine], stop)).rejects.toBe(enough);
    const other = await sql.connect();
    await other.run('create table t (n integer)');
    await connection.release();
    const next = await sql.connect();
    await next.run('insert into t values (1)');
    expect(await rowsOf(other, 'select n from t')).toEqual([[1]]);
  });

  test("a page's temporary table and open transaction do not reach the next", async () => {
    const sql = openSql(await fresh());
    const first = await sql.connect();
    await first.run('/* mine */ create temporary table own (n integer)');
    await first.run('create table t (n integer)');
    await first.release();
    const second = await sql.connect();
    await expect(second.run('select n from own')).rejects.toThrow(/own/);
    await second.run('/* mine */ begin');
    await second.run('insert into t values (1)');
    await second.release();
    expect(await rowsOf(await sql.connect(), 'select n from t')).toEqual([]);
  });
}
