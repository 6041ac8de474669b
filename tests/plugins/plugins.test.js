import { mkdirSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { context, build as esbuild } from 'esbuild';
import ts from 'typescript';
import { createServer, build as vite } from 'vite';
import { expect, onTestFinished, test, vi } from 'vitest';
import forEsbuild from '../../src/plugins/esbuild.ts';
import forVite from '../../src/plugins/vite.ts';
import { loadNatively, siteFolder } from '../support/harness.js';
import { askingPort } from '../support/http-cases.js';
import { writeFiles } from '../support/sites.js';

const CARD = {
  'card.shtml': `<!--#include virtual="/inc/name.inc" --><!--#if expr="v('age') -gt 17" --> ✓<!--#endif -->`,
  'inc/name.inc': '<b><!--#echo var="name" --></b>',
  'plain.html': '<!--#echo var="QUERY_STRING" -->',
  'secret.inc': 'not for the bundle',
  'main.js': `import card from './card.shtml';
    import plain from './plain.html?ssic';
    export const text = card({ name: 'Zoë <3', age: 18 }) + plain({}, { query: 'a=1' });`,
};
const CARD_TEXT = '<b>Zoë &lt;3</b> ✓a=1';

const withEsbuild = (root, options) =>
  esbuild({
    absWorkingDir: root,
    entryPoints: ['main.js'],
    outfile: '../out.mjs',
    bundle: true,
    format: 'esm',
    logLevel: 'silent',
    plugins: [forEsbuild(options)],
  });
const withVite = (root, build, plugins = [forVite()]) =>
  vite({ root, configFile: false, logLevel: 'silent', plugins, build: { outDir: '../out', ...build } });

async function devServer(root, config) {
  const server = await createServer({
    root,
    configFile: false,
    logLevel: 'silent',
    plugins: [forVite()],
    server: { host: '127.0.0.1', port: 0, ws: false },
    optimizeDeps: { noDiscovery: true },
    ...config,
  });
  onTestFinished(() => server.close());
  return server;
}

test('esbuild bundles a template as a function, with only the files that it names', async () => {
  const root = siteFolder(CARD);
  await withEsbuild(root);
  expect(loadNatively(join(root, '../out.mjs')).text).toBe(CARD_TEXT);
  expect(readFileSync(join(root, '../out.mjs'), 'utf8')).not.toContain('not for the bundle');
});

test('so does Vite', async () => {
  const root = siteFolder(CARD);
  await withVite(root, { lib: { entry: 'main.js', formats: ['es'], fileName: () => 'main.mjs' } });
  expect(loadNatively(join(root, '../out/main.mjs')).text).toBe(CARD_TEXT);
});

test("an imported template has re2js in both bundlers, and in Vite's dev server", async () => {
  const root = siteFolder({
    'test.shtml': `<!--#if expr="v('text') =~ /^(a+)+$/" -->yes<!--#else -->no<!--#endif -->`,
    'main.js': `import run from './test.shtml'; export const text = run({ text: 'a'.repeat(50) + '!' });`,
  });
  await withEsbuild(root);
  await withVite(root, { lib: { entry: 'main.js', formats: ['es'], fileName: () => 'main.mjs' } });
  const server = await devServer(root);
  const modules = [
    loadNatively(join(root, '../out.mjs')),
    loadNatively(join(root, '../out/main.mjs')),
    await server.ssrLoadModule('/main.js'),
  ];
  expect(modules.map(({ text }) => text)).toEqual(['no', 'no', 'no']);
});

test('an imported template has types, with its own variables if declarations are on', async () => {
  const root = siteFolder(CARD);
  await withEsbuild(root, { declarations: true });
  writeFiles(root, {
    'use.ts': `/// <reference types="ssic/client" />
      import card from './card.shtml';
      import plain from './plain.html?ssic';
      export const fine: string = card({ name: 'a', age: 1 }) + plain({ any: 1 });
      card({ nmae: 'a' });
      plain({ any: [] });`,
  });
  mkdirSync(join(root, 'node_modules'));
  symlinkSync(resolve('.'), join(root, 'node_modules/ssic'));
  const options = { strict: true, module: ts.ModuleKind.Preserve, skipLibCheck: true, types: [] };
  const faults = ts.getPreEmitDiagnostics(ts.createProgram([join(root, 'use.ts')], options));
  expect(faults.map(({ file, start }) => file.getLineAndCharacterOfPosition(start).line + 1)).toEqual([5, 6]);
});

test('a fault has its place, and fails a build only if that is strict', async () => {
  const root = siteFolder({ ...CARD, 'inc/name.inc': '\n <!--#x --><!--#include virtual="$a" -->' });
  const { warnings } = await withEsbuild(root);
  expect(warnings.map(({ text }) => /\[(.*)\]$/.exec(text)[1]).sort()).toEqual([
    'computed-import',
    'ssi-unknown-directive',
  ]);
  await expect(withEsbuild(root, { strict: true })).rejects.toThrow(/inc\/name.inc:2:1: .*no directive named "x"/);
  writeFiles(root, { 'index.html': '<!--#include file="inc/name.inc" -->' });
  await withVite(root);
  await expect(withVite(root, {}, [forVite({ strict: true })])).rejects.toThrow(/inc\/name.inc:2:2: error/);
});

test("Vite's build sees a fragment's scripts and an earlier plugin's edits, and a page keeps its name", async () => {
  const root = siteFolder({
    'index.html': '<html><head><!--#include virtual="/inc/head.inc" --></head>%EDIT%</html>',
    'news/old.shtml': '<html><head><!--#include virtual="/inc/head.inc" --></head>é</html>',
    'inc/head.inc': '<script type="module" src="/app.js"></script>',
    'app.js': 'console.log("app");',
  });
  const handler = (html) => html.replace('%EDIT%', '<!--#echo var="DOCUMENT_NAME" -->');
  const earlier = { name: 'earlier', enforce: 'pre', transformIndexHtml: { order: 'pre', handler } };
  const input = [join(root, 'index.html'), join(root, 'news/old.shtml')];
  await withVite(root, { rolldownOptions: { input } }, [earlier, forVite()]);
  const built = (name) => readFileSync(join(root, '../out', name), 'utf8');
  expect(built('index.html')).toMatch(/src="\/assets\/[\w-]+\.js"[^]*<\/head>index.html<\/html>/);
  expect(built('news/old.shtml')).toMatch(/src="\/assets\/[\w-]+\.js"[^]*<\/head>é<\/html>/);
  expect(readdirSync(join(root, '../out/news'))).toEqual(['old.shtml']);
});

test("Vite's dev server keeps to its own rules for templates too", async () => {
  const root = siteFolder({ 'open.shtml': 'open', 'admin/page.shtml': 'secret', 'main.js': 'import "other:a.inc";' });
  const other = {
    name: 'other',
    resolveId: (id) => (id.startsWith('other:') ? `\0${id}` : undefined),
    load: (id) => (id.startsWith('\0other:') ? 'export default 1;' : undefined),
  };
  const server = await devServer(root, {
    plugins: [forVite(), other],
    server: { host: '127.0.0.1', port: 0, ws: false, headers: { 'x-site': 'a' }, fs: { deny: ['**/admin/**'] } },
  });
  await server.listen();
  const get = (path) => fetch(`http://127.0.0.1:${server.httpServer.address().port}/${path}`);
  const open = await get('open.shtml');
  expect([open.headers.get('x-site'), await open.text()]).toEqual(['a', expect.stringContaining('open')]);
  expect([(await get('open.shtml?import')).status, (await get('admin/page.shtml')).status]).toEqual([200, 403]);
  expect((await get('admin/page.shtml?import')).ok).toBe(false);
  await expect(server.ssrLoadModule('/main.js')).resolves.toBeDefined();
});

test("pages pass Vite's check of the host, also where that comes after plugins as in Vite 6", async () => {
  const viteHostCheckMiddleware = (request, response, next) =>
    request.headers.host === 'localhost' ? next() : response.writeHead(403).end();
  const asVite6 = { name: 'six', configureServer: ({ middlewares }) => void middlewares.use(viteHostCheckMiddleware) };
  const root = siteFolder({ 'a.shtml': 'page' });
  for (const [plugins, allowedHosts] of [
    [[forVite()], []],
    [[forVite(), asVite6], true],
  ]) {
    const server = await devServer(root, { plugins, server: { host: '127.0.0.1', port: 0, ws: false, allowedHosts } });
    const ask = askingPort((await server.listen()).httpServer.address().port);
    const statusFor = async (host) => (await ask({ path: '/a.shtml', headers: { host } })).status;
    expect([await statusFor('localhost'), await statusFor('other.example')]).toEqual([200, 403]);
  }
});

test("esbuild's watch sees the config", async () => {
  const configWith = (name) => ({ 'ssic.config.json': JSON.stringify({ variables: { name } }) });
  const root = siteFolder({ ...CARD, ...configWith('Ann') });
  const watcher = await context({
    absWorkingDir: root,
    entryPoints: ['main.js'],
    outfile: '../out.mjs',
    bundle: true,
    logLevel: 'silent',
    plugins: [forEsbuild()],
  });
  onTestFinished(() => watcher.dispose());
  await watcher.watch();
  const comesToHave = (text) =>
    vi.waitFor(() => expect(readFileSync(join(root, '../out.mjs'), 'utf8')).toContain(text), { timeout: 20_000 });
  await comesToHave('Ann');
  writeFiles(root, configWith('Beatrice'));
  await comesToHave('Beatrice');
});
