import { once } from 'node:events';
import { rmSync, symlinkSync } from 'node:fs';
import { createServer, get } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { serverFor } from '../../src/project/load/open-site.ts';
import { SiteCache } from '../../src/project/load/site-cache.ts';
import middleware from '../../src/plugins/connect.ts';
import { startServing } from '../support/cli.js';
import { renderText, siteFolder } from '../support/harness.js';
import { ERR, latin1, writeFiles } from '../support/sites.js';

async function navigate(url) {
  const [response] = await once(get(url, { headers: { accept: 'text/html' } }), 'response');
  return { status: response.statusCode, text: Buffer.concat(await response.toArray()).toString('latin1') };
}

test('a change recompiles just the files that depend on it, also through folding and through a link', async () => {
  const root = siteFolder({
    'a.shtml': '<!--#include file="outer.inc" --><!--#echo var="v" -->',
    'b.shtml': '<!--#include file="link.inc" -->',
    'c.shtml': 'c',
    'outer.inc': '<!--#include file="inner.inc" -->',
    'inner.inc': '<!--#set var="v" value="1" -->x',
  });
  symlinkSync('inner.inc', join(root, 'link.inc'));
  const cache = new SiteCache(root, {});
  const compiled = [];
  const emit = ({ source }) => compiled.push(source.path);
  const pages = ['/a.shtml', '/b.shtml', '/c.shtml'];
  for (const page of pages) cache.project.compile(page, 'requested', emit);
  cache.changed('/inner.inc');
  for (const page of pages) cache.project.compile(page, 'requested', emit);
  expect(compiled).toEqual([...pages, '/a.shtml', '/b.shtml']);

  const texts = () =>
    Promise.all(pages.map(async (url) => latin1((await serverFor(cache.project, {}).render(url)).body)));
  expect(await texts()).toEqual(['x1', 'x', 'c']);
  writeFiles(root, { 'inner.inc': '<!--#set var="v" value="2" -->y' });
  cache.changed('/inner.inc');
  expect(await texts()).toEqual(['y2', 'y', 'c']);
  rmSync(join(root, 'outer.inc'));
  cache.changed();
  expect(await texts()).toEqual([`${ERR}(none)`, 'y', 'c']);
});

test("only a browser's pages get the preview, and keep their own bytes", async () => {
  const root = siteFolder({ 'index.shtml': { base64: btoa('\xe9<!--#x -->') }, 'a.css': 'p {}' });
  const server = await startServing(root);
  expect(latin1(await (await fetch(server.url)).arrayBuffer())).toBe(`\xe9${ERR}`);
  const { text } = await navigate(server.url);
  expect(text.replace(/<script data-ssic[^]*<\/script>/, '')).toBe(`\xe9${ERR}`);
  expect(text).toContain('ssi-unknown-directive');
  expect((await navigate(`${server.url}a.css`)).text).toBe('p {}');

  const events = await fetch(`${server.url}.ssic/events`);
  server.child.kill('SIGTERM');
  expect(await events.text()).toMatch(/^data: \d+$/m);
  expect(await once(server.child, 'close')).toEqual([0, null]);
});

test('the middleware serves its site under a mount path, and passes the rest on with its body', async () => {
  const root = siteFolder({ 'd/index.shtml': '<!--#include virtual="/a.inc" --><!--#x -->', 'a.inc': 'old' });
  const codes = [];
  const handle = middleware(root, { onDiagnostic: ({ code }) => codes.push(code) });
  const server = createServer((request, response) => {
    // As Connect and Express do for a handler at /site.
    Object.assign(request, { originalUrl: request.url, url: request.url.slice('/site'.length) });
    handle(request, response, async () => response.end(`next ${(await request.toArray()).join('')}`));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => handle.close().then(() => void server.close()));
  const url = `http://127.0.0.1:${server.address().port}/site`;
  const text = async (path, init) => (await fetch(url + path, init)).text();

  expect(await text('/d')).toBe(`old${ERR}`);
  expect((await navigate(`${url}/d/`)).text).toBe(`old${ERR}`);
  expect(codes).toEqual(['ssi-unknown-directive']);
  expect(await text('/api')).toBe('next ');
  expect(await text('/api', { method: 'POST', body: 'a=1' })).toBe('next a=1');
  writeFiles(root, { 'a.inc': 'newer' });
  await expect.poll(() => text('/d/'), { timeout: 20_000 }).toBe(`newer${ERR}`);
});

test('a folder that an alias names is watched too', async () => {
  const root = siteFolder({
    'index.shtml': '<!--#include virtual="/shared/a.inc" -->',
    '../common/a.inc': 'old',
    'ssic.config.json': '{ "aliases": { "/shared": "../common" } }',
  });
  const { url } = await startServing(root);
  expect(await (await fetch(url)).text()).toBe('old');
  writeFiles(root, { '../common/a.inc': 'newer' });
  await expect.poll(async () => (await fetch(url)).text(), { timeout: 20_000 }).toBe('newer');
});

test.for(['apache', 'nginx', 'firstclass'])("%s can leave other tools' comments alone", async (dialect) => {
  const others = '<!--#region a--><!--# sourceMappingURL=a --><!--#include-app--><!--#settings -->';
  const files = { 'index.shtml': `${others}<!--#include virtual="/a.inc" -->`, 'a.inc': '!' };
  expect(await renderText(files, { dialect })).not.toContain('region a-->');
  expect(await renderText(files, { dialect, keepOtherComments: true })).toBe(`${others}!`);
  expect(await renderText({ ...files, 'ssic.config.json': '{ "keepOtherComments": true }' }, { dialect })).toBe(
    `${others}!`,
  );
});
