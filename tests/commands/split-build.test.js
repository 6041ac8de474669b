import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { AnyMap, originalPositionFor } from '@jridgewell/trace-mapping';
import { expect, test } from 'vitest';
import { build, openSite } from '../../src/index.ts';
import { loadNatively, scratch, siteFolder } from '../support/harness.js';
import { WORLD, latin1, writeFiles } from '../support/sites.js';

const include = (path) => `<!--#include virtual="${path}" -->`;
const PAGES = 240;
const SITE = {
  ...Object.fromEntries(
    Array.from({ length: PAGES }, (_, n) => [
      `p/${n}.shtml`,
      `<!--#set var="n" value="${n}" -->${n < 3 ? include('/inc/head.inc') : ''}page ${n}`,
    ]),
  ),
  'inc/head.inc': `<h1><!--#echo var="n" --></h1>${include('/inc/short.txt')}`,
  'inc/short.txt': 'short',
  'missing.shtml': include('/later.inc'),
  'folder.shtml': include('/docs/'),
  'docs/index.html': 'docs',
  'big.bin': 'x'.repeat(600_000),
  'ssic.config.json': '{ "dialect": "apache" }',
};

function treeOf(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'latin1')]));
}

/** From a copy, since Node loads a path only once. Only what the docs say to deploy is copied. */
function deployed(outDir) {
  const copy = scratch();
  for (const name of ['index.mjs', 'files']) cpSync(join(outDir, name), join(copy, name), { recursive: true });
  return loadNatively(join(copy, 'index.mjs')).createSite(WORLD);
}

const textOf = async (site, url) => latin1((await site.render(url)).body);
const shardsOf = (outDir) => JSON.parse(readFileSync(join(outDir, 'files/~code/table.json'), 'utf8')).shards;

test('after each kind of change, a rebuild gives the files and faults of a cold build', async () => {
  const [root, outDir] = [siteFolder(SITE), join(scratch(), 'out')];
  const edit = (files) => () => writeFiles(root, files);
  const remove = (name) => () => rmSync(join(root, name), { recursive: true });
  const changes = [
    ['nothing', () => {}, 0],
    ['a page', edit({ 'p/7.shtml': 'seven' }), 1],
    [
      'a page, with its size and time put back',
      () => {
        const { atime, mtime } = statSync(join(root, 'p/7.shtml'));
        writeFileSync(join(root, 'p/7.shtml'), 'SEVEN');
        utimesSync(join(root, 'p/7.shtml'), atime, mtime);
      },
      1,
    ],
    ['a file that a fragment inlines', edit({ 'inc/short.txt': 'other' }), 4],
    ['a missing file arrives, and a better index', edit({ 'later.inc': 'here', 'docs/index.shtml': 'better' }), 4],
    [
      'a page becomes a fragment, and needs more of the runtime',
      edit({
        'p/8.shtml': `<!--#flastmod file="9.shtml" -->${'x'.repeat(200)}<!--#if expr="-n %{QUERY_STRING}" -->${include('9.shtml?q')}<!--#endif -->`,
      }),
      2,
    ],
    ['it becomes a page again', edit({ 'p/8.shtml': 'eight' }), 2],
    [
      'a large file, and a module of the output is lost',
      () => (edit({ 'big.bin': 'y'.repeat(600_000) })(), rmSync(join(outDir, 'modules/p/5.shtml.js'))),
      1,
    ],
    ['a folder goes', remove('docs'), 1],
    ['a rule closes a fragment', edit({ 'inc/.htaccess': 'Require all denied\n' })],
    ['the config', edit({ 'ssic.config.json': '{ "dialect": "nginx" }' })],
  ];
  await build(root, { outDir, split: true });
  for (const [name, change, compiled] of changes) {
    const before = shardsOf(outDir);
    change();
    const coldDir = join(scratch(), 'cold');
    const [again, cold] = [
      await build(root, { outDir, split: true }),
      await build(root, { outDir: coldDir, split: true }),
    ];
    expect(again.diagnostics, name).toEqual(cold.diagnostics);
    const [tree, expected] = [treeOf(outDir), treeOf(coldDir)];
    // The last build's shards stay for a server that still runs it.
    for (const shard of before.filter((each) => !shardsOf(outDir).includes(each))) {
      for (const file of [`files/~code/${shard}`, `files/~code/${shard}.map`]) {
        expect(tree, name).toHaveProperty([file]);
        delete tree[file];
      }
    }
    for (const each of [tree, expected]) delete each['.ssic-history.json'];
    expect(tree, name).toEqual(expected);
    const modules = Object.keys(tree).filter((file) => /^modules\/.*\.js$/.test(file)).length;
    if (compiled !== undefined) expect(modules - again.counts.reused, name).toBe(compiled);
  }
}, 120_000);

test('a computed include loads its shard in the middle of the page, and a page loads no other', async () => {
  const root = siteFolder({ ...SITE, 'any.shtml': include('/p/${QUERY_STRING}.shtml') });
  const outDir = join(scratch(), 'out');
  await build(root, { outDir, split: true });
  const [site, source] = [loadNatively(join(outDir, 'index.mjs')).createSite(WORLD), await openSite(root, WORLD)];
  const loaded = () =>
    Object.keys(loadNatively.cache).filter((file) => file.startsWith(outDir) && file.endsWith('.cjs'));
  expect(await textOf(site, '/p/100.shtml')).toBe('page 100');
  expect([loaded().length, shardsOf(outDir).length]).toEqual([1, 5]);
  for (let n = 0; n < PAGES; n += 7)
    expect(await textOf(site, `/any.shtml?${n}`)).toBe(await textOf(source, `/any.shtml?${n}`));
  expect((await site.fetch(new Request(`http://localhost/~code/${shardsOf(outDir)[0]}`))).status).toBe(404);
});

test('a large site is split unless told otherwise, and a small one is not', async () => {
  const [large, outDir] = [siteFolder({ 'index.shtml': `${'x'.repeat(99)}\n`.repeat(43_000) }), join(scratch(), 'out')];
  const isSplit = async (root, options) => (
    await build(root, { outDir, ...options }),
    existsSync(join(outDir, 'files/~code'))
  );
  expect(await isSplit(large)).toBe(true);
  expect((await textOf(deployed(outDir), '/')).length).toBe(4_300_000);
  expect([await isSplit(large, { split: false }), await isSplit(siteFolder('small'))]).toEqual([false, false]);
});

test("a shard's map leads to the template's line", async () => {
  const outDir = join(scratch(), 'out');
  await build(siteFolder({ 'a.shtml': 'a', 'b.shtml': 'one\ntwo\n<!--#echo var="DATE_GMT" -->needle\nlast line\n' }), {
    outDir,
    split: true,
  });
  const file = join(outDir, 'files/~code', shardsOf(outDir)[0]);
  const line = readFileSync(file, 'utf8').split('\n').indexOf('last line') + 1;
  const found = originalPositionFor(AnyMap(readFileSync(`${file}.map`, 'utf8')), { line, column: 0 });
  expect(found).toMatchObject({ source: '../../modules/b.shtml', line: 4 });
});

test('a damaged history costs only time, and a lost shard is named', async () => {
  const [root, outDir] = [siteFolder('fine'), join(scratch(), 'out')];
  await build(root, { outDir, split: true });
  writeFileSync(join(outDir, '.ssic-history.json'), '{ "version": 1, "jobs"');
  expect((await build(root, { outDir, split: true })).counts.reused).toBeUndefined();
  expect(await textOf(deployed(outDir), '/')).toBe('fine');
  rmSync(join(outDir, 'files/~code', shardsOf(outDir)[0]));
  const { status, diagnostics } = await deployed(outDir).render('/');
  expect([status, diagnostics[0].message]).toEqual([500, expect.stringContaining('restart the server')]);
  await build(root, { outDir, split: true });
  expect(await textOf(deployed(outDir), '/')).toBe('fine');
});

test("a site's own folder ~code does not meet the shards", async () => {
  const [root, outDir] = [siteFolder('page'), join(scratch(), 'out')];
  mkdirSync(join(root, '~code'));
  writeFileSync(join(root, '~code/table.json'), ' '.repeat(600_000));
  await build(root, { outDir, split: true });
  const site = deployed(outDir);
  expect([await textOf(site, '/'), (await textOf(site, '/~code/table.json')).length]).toEqual(['page', 600_000]);
});

test("a broken package.json of the site's does not keep Node from the shards", async () => {
  const [root, outDir] = [
    siteFolder({ 'index.shtml': 'page', 'package.json': '{ "a", }'.padEnd(600_000) }),
    join(scratch(), 'out'),
  ];
  await build(root, { outDir, split: true });
  expect(await textOf(deployed(outDir), '/')).toBe('page');
});

test('a second build into a folder is refused while the first lasts, and not after one that was killed', async () => {
  const [root, outDir] = [siteFolder('page'), join(scratch(), 'out')];
  const first = build(root, { outDir });
  await expect(build(root, { outDir })).rejects.toThrow('Another run of ssic');
  await first;
  writeFileSync(join(outDir, '.ssic-lock'), String(process.ppid));
  await expect(build(root, { outDir })).rejects.toThrow('Another run of ssic');
  writeFileSync(join(outDir, '.ssic-lock'), String(spawnSync(process.execPath, ['-e', '0']).pid));
  await build(root, { outDir });
  expect(readdirSync(outDir).filter((name) => name.startsWith('.'))).toEqual(['.ssic-build.json']);
});
