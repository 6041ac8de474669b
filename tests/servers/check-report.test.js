import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../support/browser.js';
import { ssic } from '../support/cli.js';
import { scratch, siteFolder } from '../support/harness.js';

test("the HTML report draws the includes, loads nothing, and shows a site's text as text", async () => {
  const name = '<img src=x>.shtml';
  const root = siteFolder({
    [name]: '<script>alert(1)</script><!--#include file="none" --><!--#include file="a.inc" -->',
    'a.inc': '<!--#include file="b.inc" -->',
    'b.inc': 'b',
  });
  const report = join(scratch(), 'report.html');
  expect(ssic('check', root, '--format', 'html', '-o', report).status).toBe(1);
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(pathToFileURL(report).href);
  await page.getByText('ssi-missing-file').click();
  expect(await page.locator('pre').innerText()).toContain('<script>alert(1)</script>');
  expect(await page.locator('mark').innerText()).toBe('<!--#include file="none" -->');
  expect(await page.locator('script, img, link').count()).toBe(0);
  expect(await page.locator('svg text').allTextContents()).toEqual([name, 'a.inc', 'b.inc']);
  expect(await page.locator('svg path').count()).toBe(2);
});
