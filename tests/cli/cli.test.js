import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { renameSync, symlinkSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ssic, startServing } from '../support/cli.js';
import { scratch, siteFolder } from '../support/harness.js';
import { ERR, writeFiles } from '../support/sites.js';

test('render takes a root, a query, headers and a time, and names the dialect', () => {
  const echoes = ['QUERY_STRING', 'HTTP_X_A', 'DATE_LOCAL'].map((name) => `<!--#echo var="${name}" -->`).join('|');
  const root = siteFolder({ 'd/a%.shtml': '<!--#include virtual="/top.inc" -->', 'top.inc': echoes });
  const flags = [
    '--root',
    root,
    '--query',
    'a=1',
    '--header',
    'X-A: é',
    '--now',
    '2003-04-01T12:00:00Z',
    '--time-zone',
    'Europe/London',
  ];
  expect(ssic('render', join(root, 'd/a%.shtml'), ...flags)).toMatchObject({
    status: 0,
    stdout: 'a=1|é|Tuesday, 01-Apr-2003 13:00:00 BST',
    stderr: expect.stringMatching(/^Dialect: apache, because/),
  });
});

test("the command starts from V8's saved code, and without that on another release of Node", () => {
  const usedCacheOn = (version) => {
    const code = `Object.defineProperty(process, 'version', { value: ${version} });
      const vm = require('node:vm'), { Script } = vm;
      vm.Script = class extends Script { constructor(...args) { super(...args); console.log(!this.cachedDataRejected); } };
      require('./dist/cli/load-bundle.cjs').loadBundle().main(['node', 'ssic', 'render', process.argv[1]]);`;
    return spawnSync(process.execPath, ['-e', code, join(siteFolder('page'), 'index.shtml')], { encoding: 'utf8' })
      .stdout;
  };
  expect(['process.version', '"v0"'].map(usedCacheOn)).toEqual(['true\npage', 'page']);
});

test('a fault gets a code frame, and fails only with --strict', () => {
  const args = [
    'render',
    join(siteFolder('a\n\té <!--#inclde file="a" --> \x1b[2J\n'), 'index.shtml'),
    '--dialect',
    'apache',
  ];
  expect(ssic(...args)).toMatchObject({
    status: 0,
    stdout: `a\n\té ${ERR} \x1b[2J\n`,
    stderr: [
      'index.shtml:2:4: error[ssi-unknown-directive]: There is no directive named "inclde".',
      '> 2 |  é <!--#inclde file="a" --> \uFFFD[2J',
      '    |    ^^^^^^^^^^^^^^^^^^^^^^^^',
      '  hint: Did you mean "include"?\n',
    ].join('\n'),
  });
  expect(ssic(...args, '--strict').status).toBe(1);
});

test('a long line is clipped around its fault', () => {
  const { stderr } = ssic(
    'render',
    join(siteFolder(`${'a'.repeat(5000)}<!--#x -->${'b'.repeat(5000)}`), 'index.shtml'),
  );
  expect(stderr).toMatch(/^> 1 \| …a{30}<!--#x -->b{70}…\n {4}\| {32}\^{10}$/m);
});

test('--emit prints the IR or the module', () => {
  const page = join(siteFolder('<!--#set var="a" value="1" -->[<!--#echo var="a" -->]'), 'index.shtml');
  expect(ssic('render', page, '--emit', 'ir').stdout).toContain('write "[1]"');
  expect(ssic('render', page, '--emit', 'js').stdout).toContain("page.write('[1]');");
  expect(ssic('render', page, '--emit', 'js', '--no-optimise').stdout).toContain("page.set('a', '1');");
});

test.for([
  [['render', 'no-such.shtml'], 'There is no file'],
  [['render', 'package.json', '--root', 'src'], 'not inside the root'],
  [['render', '.gitignore'], 'never served'],
  [['render', 'package.json', '--dialect', 'iis'], 'Allowed choices'],
  [['build', 'examples/harbour'], '--out'],
  [['build', 'no-such', '-o', 'out'], 'There is no folder'],
  [['serve', 'examples/harbour', '--port', 'x'], 'whole number'],
  [['rendr'], 'Did you mean render?'],
])('wrong use exits with 2: %j', ([args, message]) => {
  expect(ssic(...args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test.for(['render', 'build', 'serve'])('%s has help', (command) => {
  expect(ssic(command, '--help')).toMatchObject({ status: 0, stdout: expect.stringMatching(/--dialect.*Exit codes/s) });
});

test('a build is served on loopback, logs a fault once, and stops on SIGTERM', async () => {
  const out = scratch();
  const root = siteFolder({
    'index.shtml': '<!--#echo encoding="none" var="REQUEST_URI" --><!--#x -->',
    'large.bin': 'x'.repeat(600_000),
  });
  expect(ssic('build', root, '-o', out)).toMatchObject({ status: 0, stderr: expect.stringContaining('Found 1 error') });
  const server = await startServing(out);
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:/);

  const [raw] = await once(get(server.url, { path: '/d/../?<"' }), 'response');
  expect((await raw.toArray()).join('')).toBe(`/d/../?<"${ERR}`);
  expect(await (await fetch(server.url, { method: 'POST', body: 'a' })).text()).toBe(`/${ERR}`);
  expect(await (await fetch(`${server.url}large.bin`)).text()).toHaveLength(600_000);
  expect((await fetch(`${server.url}index.mjs`)).status).toBe(404);
  expect(ssic('serve', out, '--port', new URL(server.url).port)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('in use'),
  });

  server.child.kill('SIGTERM');
  expect(await once(server.child, 'close')).toEqual([0, null]);
  expect(server.log.match(/ssi-unknown-directive/g)).toHaveLength(1);
});

test('a source folder is served as it changes, also through a link, and after it is replaced', async () => {
  const root = siteFolder({ 'index.shtml': '<!--#include file="a.inc" -->', 'a.inc': 'old' });
  symlinkSync(root, `${root}-link`);
  const { url } = await startServing(`${root}-link`);
  const shows = (text) => expect.poll(async () => (await fetch(url)).text(), { timeout: 20_000 }).toBe(text);
  await shows('old');
  writeFiles(root, { 'a.inc': 'newer' });
  await shows('newer');
  renameSync(root, `${root}-old`);
  writeFiles(root, { 'index.shtml': 'another' });
  await shows('another');
  writeFiles(root, { 'index.shtml': 'edited again' });
  await shows('edited again');
});
