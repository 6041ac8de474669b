import { chmodSync, cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { PHONE, launchBrowser, overflowOf } from '../support/browser.js';
import { ssic } from '../support/cli.js';
import { scratch, siteFolder } from '../support/harness.js';
import { openOracle } from '../support/oracle.js';
import { writeFiles } from '../support/sites.js';

test('--against passes on real Apache, and names the pages after one byte of a fragment changes', async () => {
  const folder = scratch();
  chmodSync(folder, 0o755);
  const [served, root] = [join(folder, 'served'), join(folder, 'site')];
  cpSync('examples/harbour', served, { recursive: true });
  cpSync(served, root, { recursive: true, preserveTimestamps: true });
  writeFiles(folder, { list: '/\n/news\n/no-such\n/tides.shtml?day=sat\n/style.css\n' });
  const apache = await openOracle('apache', { root: served });
  onTestFinished(apache.close);
  const flags = ['--against', apache.url, '--requests', join(folder, 'list')];
  expect(ssic('test', root, ...flags, '--update')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('ssic differs in 0.'),
  });
  expect(ssic('test', root)).toMatchObject({ status: 0, stdout: expect.stringContaining('Passed: 9 responses') });

  const notice = readFileSync(join(root, 'inc/notice.txt'), 'utf8');
  writeFiles(root, { 'inc/notice.txt': notice.replace(/[a-z]/, '#') });
  const { status, stdout } = ssic('test', root, ...flags);
  expect([status, stdout.match(/^differs .*/gm)]).toEqual([1, ['differs /index.shtml', 'differs /']]);
});

test("the HTML report shows a difference and a missed branch, and the site's text stays text", async () => {
  const markup = '<img src=x onerror="document.title=1">';
  const branch = `<!--#if expr="false" -->${markup}<!--#endif -->`;
  const root = siteFolder({ 'index.shtml': 'old', '<img>.shtml': branch });
  const [recording, report] = ['recording.html', 'report.html'].map((name) => join(scratch(), name));
  ssic('test', root, '--update', '--report', recording);
  writeFiles(root, { 'index.shtml': markup });
  expect(ssic('test', root, '--report', report).status).toBe(1);

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage(PHONE);
  await page.goto(pathToFileURL(recording).href);
  expect(await page.textContent('h1.good')).toBe('Recorded 2 responses');
  await page.goto(pathToFileURL(report).href);
  expect(await page.textContent('h1')).toBe('1 of 2 responses failed');
  expect(await page.textContent('.added mark')).toBe(markup);
  expect(await page.textContent('.card')).toContain(`<img>.shtml:1<!--#if expr="false" -->${markup}`);
  expect(await page.locator('img, script').count()).toBe(0);
  expect((await page.locator('dd').boundingBox()).width).toBeGreaterThan(300);
  expect(await overflowOf(page)).toBe(0);
  await page.keyboard.press('Tab');
  expect(await page.textContent(':focus')).toBe('index.shtml:1 in /index.shtml');
  await page.keyboard.press('Enter');
  expect(await page.isVisible('.added')).toBe(false);
});
