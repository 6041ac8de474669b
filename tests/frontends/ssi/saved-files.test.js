import { describe, expect, test } from 'vitest';
import { renderPage } from '../../support/harness.js';
import { ERR, NGINX_ERR } from '../../support/sites.js';

const bytes = (text) => ({ base64: btoa(text) });
const render = (page, dialect, more) => renderPage({ 'index.shtml': bytes(page), ...more }, { dialect });
const TESTS = { apache: "v('a') != ''", apache22: '$a', nginx: '$a', firstclass: '$a' };

describe.for(Object.keys(TESTS))('%s', (dialect) => {
  const page = (word) =>
    `${word}\n<!--#set var="a"\n  value="${word}" -->\n<!--#if expr="${TESTS[dialect]}" -->\n<!--#echo var="a" -->\n<!--#endif -->\n`;
  const output = (word) => `${word}\n\n\n${word}\n\n`;

  test.for([
    ['a byte order mark', 'a', (text) => `\xef\xbb\xbf${text}`],
    ['CRLF', 'a', (text) => text.replaceAll('\n', '\r\n')],
    ['CR', 'a', (text) => text.replaceAll('\n', '\r')],
    ['no final line end', 'a', (text) => text.slice(0, -1)],
    ['a final Ctrl-Z', 'a', (text) => `${text}\x1a`],
    ['windows-1252', '\x93caf\xe9\x94\xa0\x81', String],
    ['windows-1251', '\xcf\xf0\xe8\xe2\xe5\xf2', String],
    ['Mac Roman', '\xd2caf\x8e\xd3', String],
    ['Shift_JIS', '\x95\\\x8e\xa6\x83|', String],
  ])('keeps %s', async ([, word, save]) => {
    expect(await render(save(page(word)), dialect)).toMatchObject({ text: save(output(word)), codes: [] });
  });

  test('takes upper-case names and extensions, and spaces and accents in paths', async () => {
    const files = {
      'MY SITE/ÉTÉ.SHTML': '<!--#include file="À LA UNE.INC" -->',
      'MY SITE/À LA UNE.INC': '<!--#set var="A" value="1" --><!--#echo var="a" -->',
    };
    expect(await renderPage(files, { dialect, url: '/MY SITE/ÉTÉ.SHTML' })).toMatchObject({ text: '1', codes: [] });
  });

  test('takes upper-case keywords, or says that the server did not', async () => {
    const { text, diagnostics } = await render('<!--#SET VAR="a" VALUE="1" --><!--#echo var="a" -->', dialect);
    expect([text, diagnostics[0]?.hint]).toEqual(
      dialect === 'nginx' ? [`${NGINX_ERR}(none)`, expect.stringContaining('lower case')] : ['1', undefined],
    );
  });

  test('names a Shift_JIS character that escapes a quote', async () => {
    const { diagnostics } = await render('\x93\xfa\n<!--#set var="a" value="\x95\\" -->text', dialect);
    expect(diagnostics).toContainEqual(
      expect.objectContaining({ code: 'ssi-shift-jis-backslash', line: 2, column: 25 }),
    );
  });

  test.for([
    ['curly quote', '<!--#include virtual=\xe2\x80\x9c/a.txt\xe2\x80\x9d -->'],
    ['curly quote', '<!--#set var="a" value=\x93b\x94 -->'],
    ['curly quote', '<!--#echo var="a\xd3 -->\n<a href="b">'],
    ['curly quote', '<!--#if expr="$a = \xe2\x80\x98b\xe2\x80\x99" --><!--#endif -->'],
    ['no-break space', '<!--#echo\xc2\xa0var="a" -->'],
    ['no-break space', '<!--#echo var="a"\xa0-->'],
    ['em dash', '<!\xe2\x80\x94#include file="a.txt" \xe2\x80\x94>'],
    ['en dash', '<!--#include file="a.txt" \xe2\x80\x93>'],
  ])('names a pasted %s: %#', async ([name, text]) => {
    expect((await render(text, dialect, { 'a.txt': '' })).diagnostics).toContainEqual(
      expect.objectContaining({ code: 'pasted-character', message: expect.stringContaining(name) }),
    );
  });
});

test('a carriage return in an expression fails as it did in Apache 2.4, and is named', async () => {
  expect(await render('<!--#if expr="true &&\r\n true" -->a<!--#endif -->', 'apache')).toMatchObject({
    text: ERR,
    diagnostics: [{ hint: expect.stringContaining('carriage return') }],
  });
});
