import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { createServer } from 'node:http';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openSite, testSite } from '../../src/index.ts';
import { ssic } from '../support/cli.js';
import { scratch, siteFolder } from '../support/harness.js';
import { readFiles, writeFiles } from '../support/sites.js';

const SITE = {
  'index.shtml': '<h1>Home</h1>\n<!--#include file="foot.inc" -->',
  'a b.shtml': `<!--#if expr="%{QUERY_STRING} == 'x'" -->X<!--#else -->Y<!--#endif -->`,
  'foot.inc': '<p>Changed <!--#echo var="LAST_MODIFIED" -->, read <!--#echo var="DATE_LOCAL" --></p>\n',
  'style.css': 'p {}',
};

const outcomes = ({ results }) => Object.fromEntries(results.map(({ name, outcome }) => [name, outcome]));

async function oldServer(answer) {
  const server = createServer(answer);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

test('the command records, passes whatever the file times, and names the page after one byte changes', () => {
  const root = siteFolder(SITE);
  expect(ssic('test', root)).toMatchObject({ status: 2, stderr: expect.stringContaining('--update') });
  expect(ssic('test', root, '--update').status).toBe(0);
  expect(readFileSync(join(root, '.golden/responses/index.shtml.http'), 'latin1')).toMatch(
    /^200\ncontent-type: text\/html\n\n<h1>Home<\/h1>\n<p>Changed Saturday, 03-Feb-2001 04:05:06 UTC, read Sat/,
  );
  utimesSync(join(root, 'index.shtml'), 5, 5);
  expect(ssic('test', root)).toMatchObject({ status: 0, stdout: expect.stringContaining('Passed: 2 responses') });
  writeFiles(root, { 'foot.inc': SITE['foot.inc'].replace('Changed', 'changed') });
  expect(ssic('test', root)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(
      /^differs \/index.shtml\n[^]* 2 - <p>Changed .*\n +2 \+ <p>changed [^]*Failed: 1 of 2/,
    ),
  });
});

test('a new page and a page that has gone both fail, until an update', async () => {
  const root = siteFolder(SITE);
  await testSite(root, { update: true });
  renameSync(join(root, 'index.shtml'), join(root, 'home.shtml'));
  expect(outcomes(await testSite(root))).toEqual({
    '/a%20b.shtml': 'same',
    '/home.shtml': 'new',
    '/index.shtml': 'different',
  });
  await testSite(root, { update: true });
  expect(outcomes(await testSite(root))).toEqual({ '/a%20b.shtml': 'same', '/home.shtml': 'same' });
  expect(existsSync(join(root, '.golden/responses/index.shtml.http'))).toBe(false);
});

test('branches that no request reached are named, and listed requests are remembered', async () => {
  const root = siteFolder({
    ...SITE,
    'unused.inc': '\n<!--#include file="no" onerror="none" --><!--#if expr="false" -->never<!--#endif -->',
    'bee.htm': '<script language="bee">\nif ({form%a} == 1) {\n  display "one";\n}\n</script>',
  });
  const missed = ({ branches }) =>
    branches.filter((each) => !each.isReached).map(({ file, line }) => `${file}:${line}`);
  expect(missed(await testSite(root, { update: true }))).toEqual(['a b.shtml:1', 'bee.htm:3', 'unused.inc:2']);
  await testSite(root, { update: true, requests: ['/a%20b.shtml?x', { url: '/bee.htm', body: 'a=1' }] });
  const report = await testSite(root);
  expect(missed(report)).toEqual(['unused.inc:2']);
  expect(outcomes(report)).toMatchObject({ '/a%20b.shtml?x': 'same', 'POST /bee.htm': 'same' });
});

test('a mask hides only what it matches, and is remembered', async () => {
  const root = siteFolder('é 17 visitors');
  await testSite(root, { update: true, masks: [String.raw`é \d+`] });
  writeFiles(root, { 'index.shtml': 'é 180 visitors' });
  expect(outcomes(await testSite(root))).toEqual({ '/index.shtml': 'same' });
  writeFiles(root, { 'index.shtml': 'é 180 guests' });
  expect(outcomes(await testSite(root))).toEqual({ '/index.shtml': 'different' });
});

test('a recording of the old server keeps its clock and its bytes, but not its own headers or error pages', async () => {
  const root = siteFolder({ 'index.shtml': '<!--#config timefmt="%Y" --><!--#echo var="DATE_GMT" -->', 'b.html': 'b' });
  const cookies = [];
  const against = await oldServer(({ url, headers }, response) => {
    cookies.push(headers.cookie);
    const body = { '/index.shtml': '1999', '/b.html': 'B' }[url];
    if (url === '/in') response.setHeader('set-cookie', 'user=ann; path=/');
    const usual = { date: 'Fri, 31 Dec 1999 23:59:59 GMT', 'x-powered-by': 'steam', 'content-type': 'text/html' };
    response.writeHead(body ? 200 : 404, usual).end(body ?? '<h1>No such page</h1>');
  });
  const expected = { '/b.html': 'different', '/index.shtml': 'same', '/in': 'different', '/gone': 'same' };
  expect(outcomes(await testSite(root, { against, update: true, requests: ['/in', '/gone'] }))).toEqual(expected);
  expect(cookies).toEqual([undefined, undefined, undefined, 'user=ann']);
  expect(outcomes(await testSite(root))).toEqual(expected);
});

test('a failed update leaves the golden files whole, and an interrupted one is completed', async () => {
  const root = siteFolder(SITE);
  const golden = writeFiles(scratch(), { 'notes.txt': 'mine' });
  await testSite(root, { golden, update: true });
  const before = readFiles(golden);
  const against = await oldServer(({ url, socket }, response) =>
    url === '/index.shtml' ? socket.destroy() : response.end(),
  );
  await expect(testSite(root, { golden, update: true, against })).rejects.toThrow(/no whole answer for .*index.shtml/);
  expect(readFiles(golden)).toEqual(before);

  mkdirSync(join(golden, '.ready'));
  for (const name of ['golden.json', 'responses'])
    cpSync(join(golden, name), join(golden, '.ready', name), { recursive: true });
  rmSync(join(golden, 'responses/index.shtml.http'));
  expect(outcomes(await testSite(root, { golden }))['/index.shtml']).toBe('same');
  expect(readFiles(golden)).toEqual(before);
});

test.for([
  [{ 'golden.json': '{ "version": 2 }' }, {}, 'format 2'],
  [{ 'golden.json': '{ "version": 1 }' }, {}, 'is damaged'],
  [{ 'responses/mine.txt': '' }, {}, 'is in the way'],
  [{}, { masks: ['('] }, 'is not usable'],
  [{}, { against: 'old.example.org' }, "not the address of a server's root"],
  [{}, { data: 'no-such' }, 'There is no folder'],
])('bad input is refused: %j %j', async ([files, options, message]) => {
  const golden = writeFiles(scratch(), files);
  await expect(testSite(siteFolder(SITE), { golden, update: true, ...options })).rejects.toThrow(message);
});

test("pages get a scratch copy of the data, and never the config's database", async () => {
  const real = join(scratch(), 'real.sqlite');
  const root = siteFolder({
    'count.bas': `Dim db As DBConnection, rows As DBStatement
      db.OpenConnection("visits")
      rows.OpenStatement(db)
      rows.ExecuteSQL("create table if not exists visits (n integer)")
      rows.ExecuteSQL("insert into visits values (1)")
      rows.ExecuteSQL("select count(*) from visits")
      Print "Visit " & rows.Column(1)`,
    'ssic.config.json': JSON.stringify({ basic: { databases: ['visits'] }, ports: { databases: { visits: real } } }),
  });
  const visits = ({ results }) => results.map(({ actual }) => /Visit (\d+)/.exec(actual)?.[1]);
  expect(visits(await testSite(root, { update: true, requests: ['/count.bas'] }))).toEqual(['1', '2']);
  expect(visits(await testSite(root))).toEqual(['1', '2']);
  expect([existsSync(real), existsSync(join(root, '.ssic-data'))]).toEqual([false, false]);

  const data = scratch();
  const site = await openSite(root, { dataDir: data, databases: {} });
  await site.render('/count.bas').finally(() => site.close());
  const before = readFiles(data);
  expect(visits(await testSite(root, { data }))).toEqual(['2', '3']);
  expect(readFiles(data)).toEqual(before);
});

test('golden files must not become pages', async () => {
  const root = siteFolder(SITE);
  await expect(testSite(root, { golden: join(root, 'golden'), update: true })).rejects.toThrow('inside the site');
});

test("ssic/vitest gives a user's own suite a test for each page", () => {
  const project = writeFiles(scratch(), {
    'site/a.shtml': 'a',
    'site/b.shtml': 'b',
    // A package that is installed, and not linked, is external without this.
    'vitest.config.mjs': 'export default { test: { server: { deps: { external: [/\\/dist\\//] } } } };',
    'site.test.mjs': "import { goldenTests } from 'ssic/vitest';\nawait goldenTests('site', { golden: 'golden' });",
  });
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(resolve('.'), join(project, 'node_modules/ssic'));
  const vitest = (env) =>
    spawnSync(process.execPath, [resolve('node_modules/vitest/vitest.mjs'), 'run'], {
      cwd: project,
      encoding: 'utf8',
      env: { PATH: process.env.PATH, NO_COLOR: '1', ...env },
    });
  expect(vitest({ SSIC_UPDATE: '1' })).toMatchObject({ status: 0, stdout: expect.stringContaining('2 passed') });
  writeFiles(project, { 'site/b.shtml': 'c' });
  expect(vitest()).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('1 failed | 1 passed'),
    stderr: expect.stringMatching(/\/b.shtml differs[^]*1 - b\n +1 \+ c/),
  });
});
