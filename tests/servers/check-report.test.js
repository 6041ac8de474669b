import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { htmlOf } from '../../src/commands/check/report/html-report.ts';
import { checkSite } from '../../src/index.ts';
import { PHONE, launchBrowser, overflowOf } from '../support/browser.js';
import { scratch, siteFolder } from '../support/harness.js';

const browser = await launchBrowser();
afterAll(() => browser.close());

async function open(report, options) {
  const file = join(scratch(), 'report.html');
  writeFileSync(file, htmlOf(report, 'site'));
  const page = await browser.newPage(options);
  onTestFinished(() => page.close());
  await page.goto(pathToFileURL(file).href);
  return page;
}

/** The headings of the lists about the chosen file, each with its first name. */
const listsOf = (page) =>
  page
    .locator('#chosen section')
    .evaluateAll((all) => all.map((each) => `${each.firstChild.textContent} ${each.querySelector('a')?.text ?? '-'}`));

test("the report shows a site's text as text, and leads from a fault to its pages and includes", async () => {
  const name = '<img src=x>.shtml';
  const root = siteFolder({
    [name]: '<!--#include file="a.inc" -->',
    'a.inc': '<!--#include file="b.inc" -->',
    'b.inc': '<script>alert(1)</script><!--#include file="none" -->',
  });
  const page = await open(await checkSite(root));
  expect(await page.locator('.verdict').innerText()).toBe('Not ready: the site has 1 error on 1 page.');
  expect(await page.locator('.tiles').innerText()).toMatch(/1\s+error\s/);
  await page.getByText('ssi-missing-file').click();
  expect(await page.locator('pre').innerText()).toContain('<script>alert(1)</script>');
  expect(await page.locator('mark').innerText()).toBe('<!--#include file="none" -->');
  await page.getByText('Reaches 1 page').click();
  expect(await page.locator('details details p').innerText()).toBe(name);

  await page.getByRole('link', { name: 'b.inc:1:26' }).click();
  await expect
    .poll(() => listsOf(page))
    .toEqual(['Included by (1) a.inc', `Pages that it ends up in (1) ${name}`, 'Includes (0) -']);
  expect(await page.locator('#matches li:has(.error) a').allInnerTexts()).toEqual(['b.inc']);
  expect(await page.locator('img, link').count()).toBe(0);
});

test('the includes of 5,000 pages can be explored by keyboard, on a phone', async () => {
  const files = Array.from({ length: 5000 }, (_, n) => `a/long/path/that/does/not/fit/on/a/phone/page-${n}.shtml`);
  const report = {
    ...(await checkSite(siteFolder({}))),
    pages: files.map((file) => ({ file, needs: [], isProtected: false })),
    fragments: ['top.inc', 'menu.inc'],
    includes: [...files.map((from) => ({ from, to: 'top.inc' })), { from: 'top.inc', to: 'menu.inc' }],
  };
  const page = await open(report, PHONE);
  const { keyboard } = page;
  await keyboard.press('Tab');
  await keyboard.type('page-4999');
  await keyboard.press('Enter');
  await expect
    .poll(() => listsOf(page))
    .toEqual(['Included by (0) -', 'Includes (1) top.inc', 'Includes through those (1) menu.inc']);
  await keyboard.press('Tab');
  await keyboard.press('Enter');
  await expect.poll(() => listsOf(page)).toEqual([`Included by (5,000) ${files[0]}`, 'Includes (1) menu.inc']);
  await page.locator('#chosen button').press('Enter');
  expect(await page.locator('#chosen a').count()).toBe(5001);
  expect(await overflowOf(page)).toBe(0);
});
