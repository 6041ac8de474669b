// The Text Edit page in Chromium. Each test has a text of its own on one site.
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { listen } from '../../src/commands/serve/listen.ts';
import { openFolder } from '../../src/commands/serve/open-folder.ts';
import { addUser } from '../../src/commands/user/users.ts';
import { launchBrowser } from '../support/browser.js';
import { PASSWORD, PNG } from '../support/platform.js';
import { makeScratch, removeScratch, writeFiles } from '../support/sites.js';

const SITE = {
  'index.htm': `<script language="bee">
  login;
  if ('{form%logout}' != '') logout;
  scheme%AllowEdit = member;
  text "{form%name}" init="<p>At first</p>" edit=false;
</script>`,
  'ssic.config.json': JSON.stringify({ dialect: 'bee', limits: { uploadBytes: 2 * 1024 * 1024 } }),
};
const PHONE = { viewport: { width: 360, height: 640 }, isMobile: true };

let [folder, browser, serving, url] = [];
const optionsOf = () => ({ dataDir: join(folder, 'data'), grace: 0 });

async function serve(port = 0) {
  const quiet = { onOpen() {}, onDiagnostics() {}, onError() {} };
  const service = await openFolder(join(folder, 'site'), { ...optionsOf(), ...quiet });
  serving = await listen(service, { host: '127.0.0.1', port, grace: 0 });
  url = serving.url;
}

beforeAll(async () => {
  folder = makeScratch();
  const root = writeFiles(join(folder, 'site'), SITE);
  await addUser(root, { ...optionsOf(), name: 'ann', level: 'admin', password: PASSWORD });
  await addUser(root, { ...optionsOf(), name: 'bob', level: 'member', password: PASSWORD });
  [browser] = await Promise.all([launchBrowser(), serve()]);
}, 120_000);

afterAll(async () => {
  await Promise.all([browser.close(), serving.close()]);
  removeScratch(folder);
});

async function stored(name) {
  return (await fetch(`${url}?name=${name}`)).text();
}

/** Somebody who has logged in, in a browser of their own, and has the editor of a text open. */
async function editing(name, username = 'ann', device = {}) {
  const context = await browser.newContext(device);
  const faults = [];
  context.on('weberror', (error) => faults.push(error.error().message));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  const logIn = () => context.request.post(`${url}?name=${name}`, { form: { username, password: PASSWORD } });
  await logIn();

  async function open() {
    const page = await context.newPage();
    await page.goto(`${url}textedit/edit.htm?pagecode=/index.htm&textcode=${name}`);
    const text = page.getByRole('textbox', { name: 'The text' });
    const button = (label) => page.getByRole('button', { name: label, exact: true });
    /** Gives the notice that follows. */
    const outcome = () => page.locator('#notice :is(.saved, .failed)').innerText();
    return {
      page,
      text,
      button,
      outcome,
      type: async (words) => {
        await text.focus();
        await page.keyboard.press('Control+End');
        await page.keyboard.insertText(words);
      },
      save: async () => {
        await page.evaluate(() => document.querySelector('#notice').replaceChildren());
        await button('Save').click();
        return outcome();
      },
      paste: async ({ html, png }) => {
        await text.focus();
        await text.evaluate(
          (target, given) => {
            const clipboardData = new DataTransfer();
            if (given.html) clipboardData.setData('text/html', given.html);
            if (given.png) {
              const parts = [Uint8Array.from(given.png.start), new Uint8Array(given.png.padding ?? 0)];
              clipboardData.items.add(new File(parts, 'image.png', { type: 'image/png' }));
            }
            target.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
          },
          { html, png },
        );
      },
      /** Closes the tab, and gives whether the browser asked first. */
      leave: async () => {
        let hasAsked = false;
        page.once('dialog', (dialog) => ((hasAsked = true), dialog.accept()));
        await Promise.all([page.waitForEvent('close'), page.close({ runBeforeUnload: true })]);
        return hasAsked;
      },
      shoot: (title) =>
        process.env.SSIC_SCREENSHOTS && page.screenshot({ path: join(process.env.SSIC_SCREENSHOTS, `${title}.png`) }),
    };
  }
  return { ...(await open()), open, logIn, context };
}

test('a conflict shows both texts whole, and the draft outlives the tab', async () => {
  const [ann, bob] = [await editing('conflict'), await editing('conflict', 'bob')];
  await bob.type(` ${'and Bob wrote on, '.repeat(40)}to the end`);
  expect(await bob.save()).toBe('Saved.');
  await ann.type(' by Ann');
  expect(await ann.save()).toMatch(/^Not saved: somebody else/);
  const theirs = ann.page.frameLocator('iframe[title="Their text"]').locator('html');
  await expect.poll(() => theirs.innerText()).toMatch(/^At first.*to the end$/);
  await expect.poll(() => theirs.evaluate((html) => html.scrollHeight - innerHeight)).toBeLessThanOrEqual(1);
  expect(await ann.text.innerText()).toBe('At first by Ann');
  await ann.shoot('conflict');
  expect(await ann.leave()).toBe(true);

  const again = await ann.open();
  await again.shoot('draft');
  await again.button('Continue the draft').click();
  expect(await again.save()).toMatch(/^Not saved: somebody else/);
  expect(await again.save()).toBe('Saved.');
  expect(await stored('conflict')).toBe('<p>At first by Ann</p>');
  expect(await again.leave()).toBe(false);
  expect(await (await ann.open()).page.locator('#drafts > *').count()).toBe(0);
});

test('a draft is kept across a logout, an ended session and a server that is down', async () => {
  const ann = await editing('kept');
  await ann.type(' one');
  await ann.context.request.post(`${url}?name=kept`, { form: { logout: 1 } });
  expect(await ann.save()).toMatch(/^Not saved\. You are no longer logged in/);
  await ann.logIn();
  expect(await ann.save()).toBe('Saved.');

  await ann.type(' two');
  expect(await ann.page.getByText('Saved.').count()).toBe(0);
  await ann.context.clearCookies();
  expect(await ann.save()).toMatch(/^Not saved\. You are no longer logged in/);
  await serving.close();
  expect(await ann.save()).toMatch(/^Not saved\. The server cannot be reached/);
  await ann.page.close();

  await serve(Number(new URL(url).port));
  await ann.logIn();
  const again = await ann.open();
  await again.button('Continue the draft').click();
  expect(await again.save()).toBe('Saved.');
  expect(await stored('kept')).toBe('<p>At first one two</p>');
});

test('what is typed during a save stays unsaved, and is not called saved', async () => {
  const ann = await editing('slow');
  await ann.type(' one');
  await ann.page.route('**/edit.htm*', (route) => ann.type(' two').then(() => route.continue()), { times: 1 });
  await ann.button('Save').click();
  await ann.page.locator('aside li').filter({ hasText: 'At first one' }).waitFor();
  expect(await ann.page.locator('#notice').innerText()).toBe('');
  expect(await ann.text.innerText()).toBe('At first one two');
  expect(await ann.leave()).toBe(true);
});

test('a pasted picture is uploaded, and one that is too large loses no text', async () => {
  const bob = await editing('paste', 'bob');
  await bob.paste({ png: { start: [...PNG] } });
  await bob.paste({ html: `<p>With words <img src="data:image/png;base64,${PNG.toString('base64')}"></p>` });
  expect(await bob.save()).toBe('Saved.');
  const sources = Array.from((await stored('paste')).matchAll(/<img src="([^"]*)"/g), ([, source]) => source);
  expect(sources).toEqual([0, 1].map(() => expect.stringMatching(/^\/images\/pasted-\d+\.png$/)));
  expect(Buffer.from(await (await fetch(new URL(sources[0], url))).arrayBuffer())).toEqual(PNG);

  await bob.type(' precious');
  await bob.paste({ png: { start: [...PNG], padding: 2 * 1024 * 1024 } });
  expect(await bob.outcome()).toMatch(/^A pasted picture was not uploaded\. The file is larger than 2 MB\./);
  expect(await bob.save()).toMatch(/^Not saved\. A pasted picture/);
  await bob.text.locator('img[src^="data:"]').evaluate((image) => image.remove());
  expect(await bob.save()).toBe('Saved.');
  expect(await stored('paste')).toContain('precious');
});

test('markup that its editor may not use is not dropped in silence', async () => {
  const bob = await editing('script', 'bob');
  await bob.text.evaluate((text) => (text.innerHTML = '<p onclick="go()">Mine</p>'));
  expect(await bob.save()).toMatch(/^Saved, but without scripts/);
  expect([await bob.text.innerHTML(), await stored('script')]).toEqual(['<p>Mine</p>', '<p>Mine</p>']);
});

test('the keyboard reaches the text, leaves it, and saves it', async () => {
  const { page, text, outcome } = await editing('keys');
  const isFocused = () => text.evaluate((element) => element === document.activeElement);
  for (let presses = 0; presses < 40 && !(await isFocused()); presses++) await page.keyboard.press('Tab');
  await page.keyboard.press('Control+End');
  await page.keyboard.type(' a<b & é');
  await page.keyboard.press('Escape');
  await page.keyboard.press('Enter');
  expect(await outcome()).toBe('Saved.');
  expect(await page.locator('aside li p').first().innerText()).toBe('At first a<b & é');
  await text.press('!');
  await page.keyboard.press('Control+s');
  await expect.poll(() => stored('keys')).toContain('!');
});

test('on a phone the upload dialog fits and shows progress, and selected words become the link', async () => {
  const { page, text, button, save, shoot } = await editing('link', 'ann', PHONE);
  await text.focus();
  await page.keyboard.press('Control+End');
  await page.keyboard.press('Control+Shift+ArrowLeft');
  await button('Link to a file').click();
  const dialog = page.getByRole('dialog', { name: 'Link to a file' });
  await dialog.getByLabel('File').setInputFiles({ name: 'a.pdf', mimeType: 'application/pdf', buffer: PNG });
  let box;
  async function whileSending(route) {
    await dialog.getByRole('progressbar').waitFor();
    box = await dialog.boundingBox();
    await shoot('phone');
    await route.continue();
  }
  await page.route('**/edit.htm*', whileSending, { times: 1 });
  await button('Upload').click();
  await text.getByRole('link').waitFor();
  expect(box.x).toBeGreaterThan(0);
  expect(box.x + box.width).toBeLessThan(PHONE.viewport.width);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.viewport.width);
  await save();
  expect(await stored('link')).toBe('<p>At <a href="/a.pdf">first</a></p>');
});

test('a link to another site gets its scheme, and one to a page does not', async () => {
  const { page, text, button, type } = await editing('scheme');
  const links = {
    'www.example.org': 'https://www.example.org',
    'example.co.uk/a': 'https://example.co.uk/a',
    'ann@example.org': 'mailto:ann@example.org',
    'news.htm': 'news.htm',
  };
  for (const typed of Object.keys(links)) {
    await text.evaluate((element) => element.insertAdjacentHTML('beforeend', '<p>Next</p>'));
    await type(' ');
    await button('Insert link').click();
    await page.locator('input[name=url]').fill(typed);
    await page.keyboard.press('Enter');
  }
  const hrefs = await text.getByRole('link').evaluateAll((all) => all.map((link) => link.getAttribute('href')));
  expect(hrefs).toEqual(Object.values(links));
});

test("an emptied text stays empty, unless its editor asks for the page's own", async () => {
  const { page, text, button, type, outcome } = await editing('empty');
  async function empty(choice) {
    await type('x');
    await text.press('Control+a');
    await page.keyboard.press('Delete');
    await button('Save').click();
    await button(choice).click();
    return [await outcome(), await stored('empty')];
  }
  expect(await empty('Leave it empty')).toEqual(['Saved.', ' ']);
  await type('y');
  await page.keyboard.press('Control+s');
  await outcome();
  expect(await empty('Use the page’s own')).toEqual([expect.stringContaining('shows its own'), '<p>At first</p>']);
});
