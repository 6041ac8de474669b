import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { TraceMap, originalPositionFor } from '@jridgewell/trace-mapping';
import { expect, test } from 'vitest';
import { build, compile } from '../../src/index.ts';
import { scratch, siteFolder } from '../support/harness.js';
import { readFiles, writeFiles } from '../support/sites.js';

const example = () => siteFolder(readFiles('examples/harbour'));

test('the bundle answers from an empty folder, with neither the templates nor ssic', async () => {
  const [root, outDir, empty] = [example(), scratch(), scratch()];
  expect((await build(root, { outDir })).diagnostics).toEqual([]);
  copyFileSync(join(outDir, 'index.mjs'), join(empty, 'index.mjs'));
  for (const folder of [root, outDir]) rmSync(folder, { recursive: true });
  const script = `import site from './index.mjs';
    for (const url of ['/tides.shtml?day=sun', '/style.css']) console.log(await (await site.fetch(new Request('http://localhost' + url))).text());`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: empty,
    encoding: 'utf8',
  });
  expect(output).toMatch(/<title>Tides – Gull Harbour.*on Sunday is at 07:01.*max-width/s);
});

test('the same site gives the same modules and bundle, wherever it is built', async () => {
  const outputs = [];
  for (const outDir of [scratch(), join(scratch(), 'a/b')]) {
    const root = example();
    execFileSync('find', [root, '-type', 'd', '-exec', 'touch', '-t', '200102030405', '{}', '+']);
    await build(root, { outDir });
    outputs.push({ ...readFiles(outDir), 'index.mjs.map': undefined });
  }
  expect(outputs[0]).toEqual(outputs[1]);
});

test('a fragment is in the bundle once, however many pages include it', async () => {
  const fragment = `<p>${'shared words '.repeat(20)}<!--#echo var="n" --></p>`;
  const pages = Array.from({ length: 30 }, (_, n) => [
    `${n}.shtml`,
    `<!--#set var="n" value="${n}" --><!--#include virtual="/a.inc" -->`,
  ]);
  const outDir = scratch();
  await build(siteFolder({ ...Object.fromEntries(pages), 'a.inc': fragment }), { outDir });
  expect(readFileSync(join(outDir, 'index.mjs'), 'utf8').match(/<p>shared words/g)).toHaveLength(1);
});

test('one build reports the faults of all files, and its progress', async () => {
  const progress = [];
  const root = siteFolder({
    'a.shtml': '<!--#x -->\n<!--#include file="no.txt" -->',
    'b.shtml': '<!--#fsize file="no.txt" -->',
    'c.shtml': 'fine',
  });
  const { diagnostics } = await build(root, {
    outDir: scratch(),
    onProgress: ({ stage, done, total }) => progress.push(`${stage} ${done}/${total}`),
  });
  expect(diagnostics.map(({ file, line, code }) => `${file}:${line} ${code}`)).toEqual([
    'a.shtml:1 ssi-unknown-directive',
    'a.shtml:2 ssi-missing-file',
    'b.shtml:1 ssi-missing-file',
  ]);
  expect(progress).toEqual(['compiling 0/3', 'compiling 1/3', 'compiling 2/3', 'bundling 3/3']);
});

test('the types of the bundle and of the modules check, and catch a mistake', async () => {
  const project = scratch();
  await build(example(), { outDir: join(project, 'out') });
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(resolve('.'), join(project, 'node_modules/ssic'));
  const use = `import handler, { createSite } from './out/index.mjs';
    import home from './out/modules/index.shtml.js';
    export const body: Uint8Array = (await createSite({ seed: 1 }).render('/')).body;
    export const response: Response = await handler.fetch(new Request('http://localhost/'));
    // @ts-expect-error
    createSite({ seed: '1' });
    // @ts-expect-error
    home('not a page');`;
  writeFileSync(join(project, 'use.mts'), use);
  const tsc = [
    resolve('node_modules/typescript/bin/tsc'),
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2023',
    'use.mts',
  ];
  expect(execFileSync(process.execPath, tsc, { cwd: project, encoding: 'utf8' })).toBe('');
});

test('source maps lead from a module, and from the bundle, to the template', async () => {
  const template = 'one\ntwo <!--#echo var="HTTP_HOST" -->\nthree\nfour\n';
  const originOf = (code, map, text) => {
    const lines = code.slice(0, code.lastIndexOf(text)).split('\n');
    const { source, line, column } = originalPositionFor(new TraceMap(map), {
      line: lines.length,
      column: lines.at(-1).length,
    });
    return `${source}:${line}:${column}`;
  };
  const { code, map } = compile(template, { filename: 'd/a.shtml' });
  expect(['two', 'echo(', 'four'].map((text) => originOf(code, map, text))).toEqual([
    'd/a.shtml:2:0',
    'd/a.shtml:2:4',
    'd/a.shtml:4:0',
  ]);
  expect(map.sourcesContent).toEqual([template]);

  const outDir = scratch();
  await build(siteFolder({ 'd/a.shtml': template }), { outDir });
  const read = (name) => readFileSync(join(outDir, name), 'utf8');
  expect(originOf(read('index.mjs'), read('index.mjs.map'), '"HTTP_HOST"')).toBe('modules/d/a.shtml:2:4');
});

test('a build replaces only what a build made', async () => {
  const outDir = writeFiles(scratch(), { 'notes.txt': 'mine' });
  await build(siteFolder({ 'old.shtml': '' }), { outDir });
  await build(siteFolder({ 'new.shtml': '' }), { outDir });
  expect(
    ['notes.txt', 'modules/old.shtml.js', 'modules/new.shtml.js'].map((name) => existsSync(join(outDir, name))),
  ).toEqual([true, false, true]);

  const foreign = writeFiles(scratch(), { 'modules/a.js': 'mine' });
  const root = siteFolder('');
  await expect(build(root, { outDir: foreign })).rejects.toThrow('ssic did not make it');
  await expect(build(root, { outDir: join(root, 'out') })).rejects.toThrow('inside the site');
  expect(Object.keys(readFiles(foreign))).toEqual(['modules/a.js']);
});

test('a build that fails leaves the last one whole', async () => {
  const outDir = scratch();
  await build(siteFolder('old'), { outDir });
  const before = readFiles(outDir);
  const onProgress = ({ stage }) => {
    if (stage === 'bundling') throw new Error('interrupted');
  };
  await expect(build(siteFolder('new'), { outDir, onProgress })).rejects.toThrow('interrupted');
  expect(readFiles(outDir)).toEqual(before);
});

test('a bundle and its map name no folder of the machine, also with a CommonJS package in them', async () => {
  const outDir = join(scratch(), 'out');
  await build(siteFolder('<!--#if expr="%{QUERY_STRING} =~ /^(a+)+$/" -->a<!--#endif -->'), { outDir });
  const { sources } = JSON.parse(readFileSync(join(outDir, 'index.mjs.map'), 'utf8'));
  expect(sources).toEqual(
    expect.arrayContaining(['modules/index.shtml', 'ssic/dist/runtime/core/page.js', 're2js/build/index.cjs']),
  );
  expect(sources.filter((source) => source.startsWith('..'))).toEqual([]);
  expect(readFileSync(join(outDir, 'index.mjs'), 'utf8')).not.toMatch(/"\.\.\//);
});
