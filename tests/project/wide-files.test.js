import { expect, test } from 'vitest';
import { renderPage } from '../support/harness.js';
import { latin1 } from '../support/sites.js';

const DIRECTIVES = '<!--#set var="a" value="😀" --><!--#echo encoding="none" var="a" -->';
const saved = (bytes) => ({ 'index.shtml': { base64: bytes.toString('base64') } });

test.for(['LE', 'BE'])('UTF-32 %s with a mark is compiled as UTF-8, with a warning', async (order) => {
  const codes = Array.from(`\uFEFF${DIRECTIVES}`, (character) => character.codePointAt(0));
  const bytes = Buffer.alloc(codes.length * 4);
  for (const [index, code] of codes.entries()) bytes[`writeUInt32${order}`](code, index * 4);
  expect(await renderPage(saved(bytes))).toMatchObject({ text: latin1('😀'), codes: ['utf-16-source'] });
});

test.for(['LE', 'BE'])('UTF-16 %s with no mark is found also after pages of kanji', async (order) => {
  const kanji = '漢字'.repeat(3000);
  const bytes = Buffer.from(kanji + DIRECTIVES, 'utf16le');
  const page = await renderPage(saved(order === 'BE' ? bytes.swap16() : bytes));
  expect(page).toMatchObject({ text: latin1(`${kanji}😀`), codes: ['utf-16-source'] });
});

test('a config may end in several Ctrl-Zs', async () => {
  const files = {
    'index.shtml': '<!--#echo var="a" -->',
    'ssic.config.json': '{ "variables": { "a": "b" } }\r\n\x1a\x1a\x1a',
  };
  expect((await renderPage(files)).text).toBe('b');
});
