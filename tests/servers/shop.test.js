import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { addUser } from '../../src/commands/user/users.ts';
import { launchBrowser } from '../support/browser.js';
import { ssic, startServing } from '../support/cli.js';
import { scratch } from '../support/harness.js';
import { PASSWORD, PNG } from '../support/platform.js';

let browser;
beforeAll(async () => void (browser = await launchBrowser()), 120_000);
afterAll(() => browser.close());

async function serveShop(folder, ...flags) {
  const dataDir = scratch();
  await addUser('examples/shop', { dataDir, name: 'ann', level: 'admin', password: PASSWORD });
  return (await startServing(folder, '--data-dir', dataDir, ...flags)).url;
}

const press = (page, name) => Promise.all([page.waitForEvent('load'), page.getByRole('button', { name }).click()]);

async function logIn(page) {
  await page.getByLabel('User').fill('ann');
  await page.getByLabel('Password').fill(PASSWORD);
  await press(page, 'Log in');
}

test('the owner of the shop logs in, edits stock and a text, and uploads an image, which a visitor then sees', async () => {
  const out = join(scratch(), 'out');
  expect(ssic('build', 'examples/shop', '-o', out, '--strict').status).toBe(0);
  const url = await serveShop(out);
  const [owner, visitor] = await Promise.all([0, 1].map(async () => (await browser.newContext()).newPage()));
  const faults = [];
  owner
    .context()
    .on(
      'console',
      (message) =>
        message.type() === 'error' && !message.location().url.endsWith('favicon.ico') && faults.push(message.text()),
    );
  owner.context().on('weberror', (error) => faults.push(error.error().message));
  owner.context().on('request', (request) => request.url().startsWith(url) || faults.push(request.url()));
  const shoot = (page, name) =>
    process.env.SSIC_SCREENSHOTS && page.screenshot({ path: join(process.env.SSIC_SCREENSHOTS, `${name}.png`) });

  await owner.goto(`${url}admin.htm`);
  await logIn(owner);
  await owner.getByLabel('Price of Earl Grey').fill('6.15');
  await owner.getByLabel('Earl Grey is on sale').uncheck();
  await owner.getByRole('button', { name: 'Save' }).click();
  await owner.getByRole('status').waitFor();
  await shoot(owner, 'stock');

  await owner.goto(url);
  const [editor] = await Promise.all([
    owner.context().waitForEvent('page'),
    owner.getByRole('link', { name: 'Edit' }).click(),
  ]);
  async function save() {
    await editor.getByRole('button', { name: 'Save', exact: true }).click();
    await editor.getByText('Saved.').waitFor();
  }
  const stored = async () =>
    /<section id="welcome"><a name="welcome"><\/a>(.*)<\/section>/s.exec(await (await fetch(url)).text())[1];

  // Old markup is kept to the byte if it is not touched, and keeps its tags if it is.
  const legacy =
    '<CENTER><FONT color=green>Loose tea</FONT></CENTER><!-- old --><TABLE bgcolor=ivory><TR><TD>since 1974</TABLE>';
  const hidden = async (name) => editor.locator(`#text [name=${name}]`).inputValue();
  await editor.request.post(editor.url(), {
    form: { token: await hidden('token'), base: await hidden('base'), content: legacy },
  });
  await editor.reload();
  await save();
  expect(await stored()).toBe(legacy);

  await editor.locator('.jodit-wysiwyg').getByText('Loose tea').click();
  await editor.keyboard.press('End');
  await editor.keyboard.type(', fresh');
  await editor.getByRole('button', { name: 'Insert an image' }).click();
  await editor
    .locator('#image')
    .getByLabel('File')
    .setInputFiles({ name: 'leaf.png', mimeType: 'image/png', buffer: PNG });
  await editor.getByLabel('Description').fill('A leaf');
  await shoot(editor, 'upload');
  await editor.getByRole('button', { name: 'Upload' }).click();
  await editor.locator('.jodit-wysiwyg img').waitFor();
  await save();
  await shoot(editor, 'editor');
  expect(await stored()).toMatch(
    /^<center><font color="green">Loose tea, fresh.*<\/center><!-- old --><table bgcolor="ivory">/,
  );

  await visitor.goto(url);
  await shoot(visitor, 'shop');
  expect(
    await visitor.getByAltText('A leaf').evaluate((image) => [image.getAttribute('src'), image.naturalWidth]),
  ).toEqual(['/images/leaf.png', 1]);
  expect(await visitor.getByRole('link', { name: 'Edit' }).count()).toBe(0);
  await visitor.getByLabel('At most').fill('6.50');
  await visitor.getByRole('button', { name: 'Search' }).click();
  await visitor.getByText('7 teas').waitFor();
  expect(await visitor.getByRole('row', { name: 'Earl Grey' }).innerText()).toBe('Earl Grey\tBlack\t$6.15');
  await Promise.all([visitor.waitForEvent('load'), visitor.getByRole('link', { name: 'More' }).click()]);
  expect(await visitor.locator('body > table td:first-child').allInnerTexts()).toEqual(['Peppermint', 'Rooibos']);
  expect(faults).toEqual([]);
});

test('on a phone, the stock grid stores what was meant or nothing, and loses no edit to a second tab or a login', async () => {
  const url = await serveShop('examples/shop', '--no-preview');
  const context = await browser.newContext({ viewport: { width: 360, height: 640 }, isMobile: true });
  onTestFinished(() => context.close());
  const [first, second] = [await context.newPage(), await context.newPage()];
  await first.goto(`${url}admin.htm`);
  await logIn(first);
  await second.goto(`${url}admin.htm`);
  const priceOf = async (tea) => /<td>\$([\d.]+)/.exec(await (await fetch(`${url}?q=${tea}`)).text())[1];
  const notice = (page) => page.locator('[role=status], [role=alert]').innerText();
  async function save(page, prices) {
    for (const [tea, price] of Object.entries(prices)) await page.getByLabel(`Price of ${tea}`).fill(price);
    await press(page, 'Save');
    return notice(page);
  }

  expect(await save(first, { Assam: '$8.40', Keemun: '7,20', Sencha: '1,200.00' })).toBe('Saved.');
  expect(await Promise.all(['Assam', 'Keemun', 'Sencha'].map(priceOf))).toEqual(['8.40', '7.20', '1200.00']);
  const wrong = { Assam: '', Keemun: '-3', Sencha: '1.234', Earl: 'free', Dragon: '0' };
  expect(await save(first, { ...wrong, Rooibos: '9' })).toBe('Nothing was saved. See the 5 notes below.');
  expect(await first.getByLabel('Price of Keemun').inputValue()).toBe('-3');
  expect(await Promise.all(['Assam', 'Rooibos'].map(priceOf))).toEqual(['8.40', '4.50']);
  if (process.env.SSIC_SCREENSHOTS) await first.screenshot({ path: join(process.env.SSIC_SCREENSHOTS, 'grid.png') });
  expect(await first.evaluate(() => document.documentElement.scrollWidth)).toBe(360);

  // The second tab still shows the first prices.
  expect(await save(second, { Rooibos: '5', Keemun: '1' })).toMatch(/^Nothing was saved/);
  expect(await second.locator('small').innerText()).toContain('set the price to 7.20');
  expect(await save(second, {})).toBe('Saved.');
  expect(await Promise.all(['Assam', 'Keemun', 'Rooibos'].map(priceOf))).toEqual(['8.40', '1.00', '5.00']);

  await context.clearCookies();
  await second.getByLabel('Name of Gunpowder').fill(`Gun "o'" {x} <é>`);
  expect(await save(second, { Gunpowder: '2.5' })).toMatch(/^Your login has ended/);
  await logIn(second);
  expect(await notice(second)).toMatch(/^Your changes are not saved yet/);
  expect(await priceOf('Gun')).toBe('4.80');
  expect(await save(second, {})).toBe('Saved.');
  await second.goto(`${url}?q=gun`);
  expect(await second.locator('td').allInnerTexts()).toEqual([`Gun "o'" {x} <é>`, 'Green', '$2.50']);
});
