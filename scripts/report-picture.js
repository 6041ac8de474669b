// Takes the picture of check's report that the README and docs/check.md show. It needs a build and Chromium.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { htmlOf } from '../dist/commands/check/report/html-report.js';
import { checkSite } from '../dist/index.js';
import { launchBrowser } from '../tests/support/browser.js';
import { makeScratch, removeScratch } from '../tests/support/sites.js';

const site = makeScratch();
const edit = (name, change) => writeFileSync(join(site, name), change(readFileSync(join(site, name), 'utf8')));
cpSync('examples/harbour', site, { recursive: true });
edit('tides.shtml', (text) => text.replace('footer', 'foter'));
edit('inc/header.inc', (text) => `${text}<a href="/weather.shtml">Weather</a>\n`);

const browser = await launchBrowser();
const page = await browser.newPage({ viewport: { width: 900, height: 735 } });
await page.setContent(htmlOf(await checkSite(site), 'harbour'));
await page.getByText('ssi-missing-file').click();
await page.evaluate(() => scrollTo(0, 0));
await page.screenshot({ path: 'docs/images/check-report.png' });
await browser.close();
removeScratch(site);
