// The example of BASIC forms, built: in Chromium, and on two replicas over PostgreSQL.
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { build, openSite } from '../../src/index.ts';
import { launchBrowser } from '../support/browser.js';
import { startServing } from '../support/cli.js';
import { startDatabase } from '../support/database-servers.js';
import { Visitor, playSteps } from '../support/forms.js';
import { scratch } from '../support/harness.js';
import { makeScratch, removeScratch } from '../support/sites.js';

const EXAMPLE = 'examples/tool-library';
const STEPS = 'fixtures/forms/tool-library';

let [folder, out, browser] = [];

beforeAll(async () => {
  folder = makeScratch();
  out = join(folder, 'out');
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'));
  expect((await build(EXAMPLE, { outDir: out })).diagnostics).toEqual([]);
  browser = await launchBrowser();
}, 120_000);

afterAll(async () => {
  await browser?.close();
  removeScratch(folder);
});

async function openPage(options) {
  const { url } = await startServing(out, '--data-dir', scratch(), '--now', '2031-04-22T10:00:00Z');
  const context = await browser.newContext(options);
  onTestFinished(() => context.close());
  const page = await context.newPage();
  await page.goto(url);
  return { page, url };
}

const focused = (page, selector) => page.locator(`${selector}:focus`).waitFor();

test('by keyboard and without JavaScript', async () => {
  const { page } = await openPage({ javaScriptEnabled: false });
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await focused(page, '[name=txtBorrower]');
  await page.keyboard.type('Ada');
  await press('Tab', 'Space', 'Tab', 'ArrowDown', 'Shift+Tab', 'Shift+Tab', 'Enter');
  // Enter sent the changes and pressed no button, and the focus is at the last of them.
  await page.getByText('$17.50').waitFor();
  await focused(page, '[name=lstTool]');
  while ((await page.locator('[value=btnLend]:focus').count()) === 0) await press('Tab');
  await press('Enter');
  await page.getByText('Has Ada paid the deposit of $17.50?').waitFor();
  await focused(page, '[value=yes]');
  await press('Enter');
  await page.getByText('Extension ladder is lent to Ada.').waitFor();
  await focused(page, '[name=txtBorrower]');

  expect((await page.reload()).status()).toBe(409);
  await page.getByRole('status').getByText('nothing was done again').waitFor();
  await page.getByRole('button', { name: 'Close the shed' }).click();
  await page.getByText('Deposits taken: $17.50').waitFor();
  await page.getByRole('link', { name: 'Start again' }).click();
  await page.getByRole('heading', { name: 'Lend a tool' }).waitFor();
});

test('a change is sent at once, and loses neither what is typed nor what is clicked meanwhile', async () => {
  const { page } = await openPage({ viewport: { width: 720, height: 520 } });
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('response', (response) => response.status() === 409 && faults.push('stale'));
  let held = Promise.resolve();
  let release;
  function hold() {
    held = new Promise((wake) => (release = wake));
  }
  await page.route('**/', (route) => held.then(() => route.continue()));

  hold();
  await Promise.all([page.waitForRequest('**/'), page.getByLabel('Tool').selectOption('Hedge trimmer')]);
  await page.getByLabel('Borrower').pressSequentially('Ada Oka');
  release();
  await page.getByText('$27.50').waitFor();
  await page.keyboard.type('for');
  await page.getByLabel('Member').check();
  await page.getByText('$13.75').waitFor();
  expect(await page.getByLabel('Borrower').inputValue()).toBe('Ada Okafor');
  if (process.env.SSIC_SCREENSHOTS) await page.screenshot({ path: join(process.env.SSIC_SCREENSHOTS, 'forms.png') });

  hold();
  await Promise.all([page.waitForRequest('**/'), page.getByLabel('Member').uncheck()]);
  await page.getByRole('button', { name: 'Lend' }).click();
  release();
  await page.getByText('Has Ada Okafor paid the deposit of $27.50?').waitFor();
  expect(faults).toEqual([]);
});

test('on a phone, with a notice beside its field', async () => {
  const { page } = await openPage({ viewport: { width: 320, height: 640 }, isMobile: true, hasTouch: true });
  await page.getByRole('button', { name: 'Catalogue' }).tap();
  await page.getByRole('heading', { name: 'Catalogue' }).waitFor();
  await page.getByLabel('Deposit').fill('lots');
  await page.getByRole('button', { name: 'Save' }).tap();
  const notice = await page.getByRole('alert').boundingBox();
  await focused(page, '[name=numDeposit][aria-invalid]');
  const field = await page.getByLabel('Deposit').boundingBox();
  expect(Math.abs(notice.y - field.y - field.height)).toBeLessThan(16);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(320);
  const controls = await page.locator('button:not(.enter), input[type=text], textarea').all();
  const heights = await Promise.all(controls.map(async (control) => (await control.boundingBox()).height));
  expect([heights.length, Math.min(...heights) >= 44]).toEqual([9, true]);
});

test('a page of another site can neither post to it nor frame it', async () => {
  const { page, url } = await openPage();
  const state = await page.locator('[name=_state]').inputValue();
  // Another port is another origin, to which the browser still sends the cookie. This page even knows the key.
  const markup = `<iframe src="${url}"></iframe><form method="post" action="${url}">
    <input name="_state" value="${state}"><button name="_click" value="btnQuit">Go</button></form>`;
  const other = createServer((_, response) => response.setHeader('content-type', 'text/html').end(markup));
  await once(other.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => other.close().closeAllConnections());
  const elsewhere = await page.context().newPage();
  await elsewhere.goto(`http://127.0.0.1:${other.address().port}/`);
  expect(await elsewhere.frames()[1].getByText('Lend a tool').count()).toBe(0);
  await elsewhere.getByRole('button').click();
  await elsewhere.getByText('This request came from another site').waitFor();

  await page.getByRole('button', { name: 'Catalogue' }).click();
  await page.getByRole('heading', { name: 'Catalogue' }).waitFor();
});

test('on two replicas over PostgreSQL, one is killed while a box is open', async () => {
  const postgres = await startDatabase('postgres');
  onTestFinished(() => postgres.remove());
  const database = await postgres.create();
  const replicas = await Promise.all(
    [0, 1].map(() => startServing(out, '--database', database, '--data-dir', scratch())),
  );
  let [turn, boxes] = [0, 0];
  const balancer = {
    async fetch(request) {
      const { url, child } = replicas[turn++ % replicas.length];
      const init = { method: request.method, headers: request.headers, body: (await request.text()) || undefined };
      const response = await fetch(url + new URL(request.url).pathname.slice(1), init);
      // By this box the tool has been taken. To take it again would find it gone.
      if ((await response.clone().text()).includes('paid the deposit') && ++boxes === 2) {
        child.kill('SIGKILL');
        await once(child, 'exit');
        replicas.splice((turn - 1) % 2, 1);
      }
      return response;
    },
  };
  const visitor = Object.assign(new Visitor(balancer), { headers: { 'sec-fetch-site': 'same-origin' } });
  expect(await playSteps(STEPS, visitor)).toEqual([]);
  expect(replicas).toHaveLength(1);
  expect(await postgres.query(database, 'select name, borrower from tools order by id')).toEqual(
    ['Cordless drill', 'Extension ladder', 'Hedge trimmer', 'Axe'].map((name) => ({ name, borrower: '' })),
  );
  expect(await postgres.query(database, 'select id from ssic_forms')).toEqual([]);
});

test('on MariaDB', async () => {
  const mysql = await startDatabase('mysql');
  onTestFinished(() => mysql.remove());
  const site = await openSite(EXAMPLE, { database: await mysql.create(), dataDir: scratch() });
  onTestFinished(() => site.close());
  expect(await playSteps(STEPS, new Visitor(site))).toEqual([]);
});
