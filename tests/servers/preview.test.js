import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'vite';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import forVite from '../../src/plugins/vite.ts';
import { PHONE, launchBrowser } from '../support/browser.js';
import { startServing } from '../support/cli.js';
import { siteFolder } from '../support/harness.js';
import { writeFiles } from '../support/sites.js';

const browser = await launchBrowser();
afterAll(() => browser.close());

async function open(url, options) {
  const page = await browser.newPage(options);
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

test('an edited style sheet or picture is shown at once, though its file was old and the cache is on', async () => {
  const picture = (width) => `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="9"/>`;
  const root = siteFolder({
    'index.shtml': '<link rel="stylesheet" href="a.css"><h1>a</h1><img src="a.svg">',
    'a.css': 'h1 { width: 100px }',
    'a.svg': picture(10),
  });
  const page = await open((await startServing(root)).url);
  const widths = () =>
    page
      .locator('h1, img')
      .evaluateAll((all) => all.map(({ offsetWidth }) => offsetWidth))
      .catch(String);
  expect(await widths()).toEqual([100, 10]);
  // The second pair of saves is likely to fall in the same second as the first, with the same sizes.
  for (const width of [20, 30]) {
    writeFileSync(join(root, 'a.css'), `h1 { width: ${width}0px }`);
    writeFileSync(join(root, 'a.svg'), picture(width));
    await expect.poll(widths, { timeout: 20_000 }).toEqual([width * 10, width]);
  }
});

test('awkward pages show their errors and reload, in more tabs than a server gets connections', async () => {
  const strict = "default-src 'none'; require-trusted-types-for 'script'";
  const broken = '<!--#include file="none" -->';
  const starts = {
    ...Object.fromEntries(
      ['style', 'title', 'script', 'textarea'].map((tag) => [tag, `<${tag}><!--#include file="none </${tag}>`]),
    ),
    // The server's own port under another name is another origin.
    base: `<base href="http://localhost:PORT/elsewhere/">${broken}`,
    meta: `<meta http-equiv="Content-Security-Policy" content="${strict}">${broken}<script>document.title = 1</script>`,
    header: `${broken}<script>document.title = 1</script>`,
    comment: `<!-- <frameset> -->${broken}`,
    frames: `<title>${broken}</title><frameset rows="*"><frame src="about:blank"></frameset>`,
  };
  const root = siteFolder({
    '.htaccess': `<Files header.shtml>\nHeader set Content-Security-Policy "${strict}"\n</Files>`,
    ...Object.fromEntries(Object.keys(starts).map((name) => [`${name}.shtml`, ''])),
  });
  const { url } = await startServing(root);
  const save = (textOf) => {
    for (const name of Object.keys(starts)) writeFileSync(join(root, `${name}.shtml`), textOf(name));
  };
  save((name) => `<!DOCTYPE html>${starts[name].replace('PORT', new URL(url).port)}`);
  await expect.poll(async () => (await fetch(`${url}frames.shtml`)).text(), { timeout: 20_000 }).toContain('frameset');

  const context = await browser.newContext();
  onTestFinished(() => context.close());
  const pages = [];
  for (const name of Object.keys(starts)) {
    const page = await context.newPage();
    await page.goto(`${url}${name}.shtml`);
    await page.locator('ssic-errors .place').first().waitFor();
    const state = await page.evaluate(() => [
      getComputedStyle(document.querySelector('ssic-errors').shadowRoot.firstChild).position,
      document.compatMode,
      document.title === '1',
    ]);
    expect(state, name).toEqual(['fixed', 'CSS1Compat', false]);
    pages.push(page);
  }
  // The last tab holds the connection, so the others must take over. The strictest get their turn.
  for (const page of pages.splice(-2)) await page.close();
  save((name) => `<h1>${name} mended</h1>`);
  for (const page of pages) await shows(page, 'h1', 'mended');
});

test('a page that has a policy in a tag, or a base elsewhere, reloads by itself and keeps its character set', async () => {
  const root = siteFolder({ 'a.inc': 'old', 'index.shtml': '' });
  const { url } = await startServing(root);
  const head = `<meta charset="koi8-r"><base href="${url.replace('127.0.0.1', 'localhost')}">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'">`;
  writeFileSync(join(root, 'index.shtml'), `${head}<h1>\xc4\xc1 <!--#include file="a.inc" --></h1>`, 'latin1');
  const page = await open(url);
  await shows(page, 'h1', 'да old');
  writeFiles(root, { 'a.inc': 'newer' });
  await shows(page, 'h1', 'да newer');
});

test('the overlay is legible on a phone, comes first by keyboard, closes on Escape, and counts what it leaves out', async () => {
  const faults = Array.from({ length: 103 }, (_, n) => `<!--#include file="${n}" -->\n`).join('');
  const page = await open((await startServing(siteFolder({ 'index.shtml': `<a href="/">a</a>${faults}` }))).url, PHONE);
  const summary = page.locator('ssic-errors summary');
  expect(await summary.innerText()).toBe("103 errors in this page's templates");
  expect(await page.locator('ssic-errors .place').count()).toBe(100);
  expect(await page.locator('ssic-errors section').last().innerText()).toContain('And 3 more errors');
  const onScreen = () =>
    summary.evaluate((element) => {
      const { left, right, height } = element.getBoundingClientRect();
      return [left, right, height].map((pixels) => Math.round(pixels * visualViewport.scale));
    });
  await expect.poll(onScreen).toEqual([16, 375 - 16, 41]);
  await page.keyboard.press('Tab');
  expect(await summary.evaluate((element) => element.matches(':focus'))).toBe(true);
  await page.keyboard.press('Escape');
  expect(await page.locator('ssic-errors .place').first().isVisible()).toBe(false);
  await page.keyboard.press('Enter');
  expect(await page.locator('ssic-errors .place').first().isVisible()).toBe(true);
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
