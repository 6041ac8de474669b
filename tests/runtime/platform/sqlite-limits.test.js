// What a page's SQL cannot do to the machine on which SQLite runs.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { runPage } from '../../frontends/fcbasic/support.js';
import { scratch } from '../../support/harness.js';
import { openPlatform } from '../../support/platform.js';
import { openSql, rowsOf } from './port.suite.js';

const ENDLESS = 'with recursive c(n) as (select 1 union all select n + 1 from c) select max(n) from c';

test('no statement reaches outside the database', async () => {
  const folder = scratch();
  const [secret, made] = [join(folder, 'secret'), join(folder, 'made')];
  writeFileSync(secret, 'secret');
  const connection = await openSql().connect();
  const refusals = {
    denied: [
      `select readfile('${secret}')`,
      `select "ReadFile" /* */ ('${secret}')`,
      `select [writefile]('${made}', 'x')`,
      `select \`writefile\`('${made}', 'x')`,
      `select data from main.fsdir('${secret}')`,
      `select sha3_query('select write' || 'file(''${made}'', 1)')`,
      `create temp view v as select * from 'fsdir'('${secret}')`,
      `create virtual table f using fts4(a, compress='lower', uncompress='readfile')`,
      "select load_extension('none')",
      "select fts3_tokenizer('simple')",
      'select * from sqlite_dbpage',
      "pragma 'writable_schema' = 1",
      'pragma hard_heap_limit = 1',
      `attach '${made}' as other`,
      `explain attach '${made}' as other`,
      `vacuum into '${made}'`,
    ],
    failed: [`select data from 'fsdir'('${secret}')`, `select $a(') , writefile('${made}', 1) --')`],
  };
  for (const [reason, statements] of Object.entries(refusals))
    for (const statement of statements)
      await expect(connection.run(statement), statement).rejects.toMatchObject({ reason });
  expect(readdirSync(folder)).toEqual(['secret']);
  expect(await rowsOf(connection, "select 'fsdir', 'readfile(1)' as readfile")).toEqual([['fsdir', 'readfile(1)']]);
});

test('a BASIC program cannot read a file through SQL either', async () => {
  const program = `Sub Main()
    Dim c As DBConnection, s As DBStatement
    c.OpenConnection("shop")
    s.OpenStatement(c)
    s.ExecuteSQL("select readfile('LICENSE')")
  End Sub`;
  const { diagnostics } = await runPage(program, { config: { basic: { databases: ['shop'] } } });
  expect(JSON.stringify(diagnostics)).toContain('reaches outside its database');
});

test('a slow statement holds up nobody, and ends with its page', async () => {
  const sql = openSql();
  const [slow, writer, other] = [await sql.connect(), await sql.connect(), await sql.connect()];
  await writer.run('create table t (n)');
  await writer.begin();
  await writer.run('insert into t values (1)');
  const outcome = slow.run(ENDLESS).catch((error) => error);
  expect(await rowsOf(other, 'select count(*) from t')).toEqual([[0]]);
  await slow.release();
  expect(await outcome).toMatchObject({ reason: 'failed' });
  await writer.commit();
  expect(await rowsOf(other, 'select count(*) from t')).toEqual([[1]]);
});

test('a page that is out of time answers 500, and what it had begun is undone', async () => {
  const { visitor, reopen, root } = await openPlatform({
    setup: 'database d query="create table T (N integer)";',
    slow: `database d query=begin; database d query="insert into T values (1)"; database d query="${ENDLESS}";`,
    count: 'database d query="insert into T values (2)"; database d query="select N from T"; display "{d%numrows}";',
  });
  await visitor().get('setup');
  writeFileSync(join(root, 'ssic.config.json'), JSON.stringify({ dialect: 'bee', limits: { seconds: 0.5 } }));
  expect(await (await reopen()).visitor().send('slow')).toMatchObject({ status: 500, codes: ['time-limit'] });
  expect(await visitor().get('count')).toBe('1');
});

test('a statement that needs too much memory fails its page', async () => {
  const queries = {
    value: 'select length(zeroblob(900000000) || 1)',
    rows: 'select zeroblob(9000000) from generate_series(1, 100)',
    fine: 'select 1',
  };
  const { visitor } = await openPlatform(
    Object.fromEntries(Object.entries(queries).map(([name, query]) => [name, `database d query="${query}";`])),
    { config: { limits: { memoryBytes: 40_000_000 } } },
  );
  for (const page of ['value', 'rows'])
    expect(await visitor().send(page)).toMatchObject({
      status: 500,
      diagnostics: [{ hint: expect.stringContaining('limits.memoryBytes') }],
    });
  expect((await visitor().send('fine')).status).toBe(200);
});

test('a statement does not outlive a server that is killed', async () => {
  const dataDir = scratch();
  const program = `import { openPorts } from './dist/host/ports/index.js';
    const connection = await openPorts({ dataDir: process.argv[1] }).sql.connect();
    await connection.begin();
    connection.run('${ENDLESS}');
    setTimeout(console.log, 50);`;
  const server = spawn(process.execPath, ['--input-type=module', '-e', program, dataDir]);
  onTestFinished(() => server.kill('SIGKILL'));
  await once(server.stdout, 'data');
  server.kill('SIGKILL');
  const connection = await openSql({ dataDir }).connect();
  await vi.waitFor(() => connection.run('create table t (n)'), { timeout: 30_000 });
});
