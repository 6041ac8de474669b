import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../support/browser.js';
import { ssic, ssicWithInput, startServing } from '../support/cli.js';
import { scratch } from '../support/harness.js';
import { PASSWORD, PNG } from '../support/platform.js';

test('the owner of the shop logs in, edits stock and a text, and uploads an image, which a visitor then sees', async () => {
  const [data, out] = [scratch(), join(scratch(), 'out')];
  expect(ssicWithInput(PASSWORD, 'user', 'add', 'ann', '--site', 'examples/shop', '--data-dir', data).status).toBe(0);
  expect(ssic('build', 'examples/shop', '-o', out, '--strict').status).toBe(0);
  const { url } = await startServing(out, '--data-dir', data);
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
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
  await owner.getByLabel('User').fill('ann');
  await owner.getByLabel('Password').fill(PASSWORD);
  await owner.getByRole('button', { name: 'Log in' }).click();
  await owner.locator('[name=Cents_3]').fill('6.15');
  await owner.locator('[name=OnSale_3]').uncheck();
  await owner.getByRole('button', { name: 'Save' }).click();
  await owner.getByRole('status').waitFor();
  await shoot(owner, 'stock');

  await owner.goto(url);
  const [editor] = await Promise.all([
    owner.context().waitForEvent('page'),
    owner.getByRole('link', { name: 'Edit' }).click(),
  ]);
  const save = async () =>
    Promise.all([editor.waitForEvent('load'), editor.getByRole('button', { name: 'Save', exact: true }).click()]);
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
