import { createServer } from 'vite';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import forVite from '../../src/plugins/vite.ts';
import { launchBrowser } from '../support/browser.js';
import { startServing } from '../support/cli.js';
import { siteFolder } from '../support/harness.js';
import { writeFiles } from '../support/sites.js';

const browser = await launchBrowser();
afterAll(() => browser.close());

async function open(url) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.goto(url);
  return page;
}

/** It looks again after each reload. */
const shows = (page, selector, text) =>
  expect.poll(() => page.locator(selector).allTextContents().then(String, String), { timeout: 30_000 }).toContain(text);

test('a page reloads when a fragment changes, shows its errors as text, and recovers from each', async () => {
  const root = siteFolder({ 'index.shtml': '<h1><!--#include file="a.inc" --></h1>', 'a.inc': 'old' });
  const page = await open((await startServing(root)).url);
  await shows(page, 'h1', 'old');
  writeFiles(root, { 'a.inc': 'newer' });
  await shows(page, 'h1', 'newer');

  writeFiles(root, { 'a.inc': '\n<!--#inclde x="</script><img src=x>" -->' });
  await shows(page, 'ssic-errors .place', 'a.inc:2:1');
  await shows(page, 'ssic-errors mark', '<!--#inclde x="</script><img src=x>" -->');
  expect(await page.locator('img').count()).toBe(0);

  writeFiles(root, { 'ssic.config.json': '{ "dialect": 1 }' });
  await shows(page, '.message', '"dialect" must be');
  writeFiles(root, { 'ssic.config.json': '{}', 'index.shtml': '<beeif "1">unclosed' });
  await shows(page, 'h1', 'This page failed');
  await shows(page, '.place', 'index.shtml:1:1');
  writeFiles(root, { 'index.shtml': '<h1>mended</h1>' });
  await shows(page, 'h1', 'mended');
  expect(await page.locator('ssic-errors').count()).toBe(0);
});

test.for(['index.html', 'old.shtml'])("Vite's dev server expands %s, and reloads for what it needs", async (name) => {
  const root = siteFolder({
    [name]: '<!DOCTYPE html><body><!--#include virtual="/inc/top.inc" --><p></p></body>',
    'inc/top.inc': '<h1>old</h1><script type="module" src="/app.ts"></script>',
    'app.ts': "import card from './card.shtml';\ndocument.querySelector('p')!.innerHTML = card({ name: 'Zoë' });",
    'card.shtml': '<!--#include file="inc/hello.inc" --> <!--#echo var="name" -->',
    'inc/hello.inc': 'Hello',
  });
  const server = { host: '127.0.0.1', port: 0 };
  const vite = await createServer({ root, configFile: false, logLevel: 'silent', plugins: [forVite()], server });
  onTestFinished(() => vite.close());
  await vite.listen();
  const page = await open(vite.resolvedUrls.local[0] + name);
  await shows(page, 'body > p', 'Hello Zoë');
  writeFiles(root, { 'inc/hello.inc': 'Welcome' });
  await shows(page, 'body > p', 'Welcome Zoë');
  writeFiles(root, { 'inc/top.inc': '<h1>newer</h1><!--#x -->' });
  await shows(page, 'h1', 'newer');
  await shows(page, 'ssic-errors .place', 'inc/top.inc:1:15');
});
