import { expect, test } from 'vitest';
import { renderPage, renderText } from '../../support/harness.js';
import { ERR, NGINX_ERR } from '../../support/sites.js';

const DIFFERENCE = 'ssi-known-difference';

test.for([
  ['a file after a failed include', 'apache', '<!--#include virtual="no.txt" file="a.txt" -->', ERR, DIFFERENCE],
  [
    'a syntax error in a hidden branch',
    'apache',
    '<!--#if expr="false" --><!--# echo --><!--#endif -->rest',
    'rest',
    DIFFERENCE,
  ],
  [
    'a syntax error behind a stray #else',
    'apache',
    '<!--#else --><!--# echo --><!--#endif -->rest',
    'rest',
    DIFFERENCE,
  ],
  ['an include that is not text', 'apache', '<!--#include file="a.svg" -->', '<svg/>', DIFFERENCE],
  ['a bad legacy pattern', 'apache22', '<!--#if expr="a = /(/" -->Y<!--#else -->N<!--#endif -->', 'N', DIFFERENCE],
  [
    'a bad computed legacy pattern',
    'apache22',
    '<!--#if expr="a = /($x/" -->Y<!--#else -->N<!--#endif -->',
    'N',
    'ssi-bad-pattern',
  ],
  [
    'a pattern that cannot be translated',
    'apache',
    `<!--#if expr="'a' =~ /(a)(?1)/" -->Y<!--#endif -->`,
    ERR,
    'ssi-bad-pattern',
  ],
  ["v('0') beside its match", 'apache', `<!--#if expr="'a' =~ /(a)/ && -n v('0')" -->Y<!--#endif -->`, 'Y', DIFFERENCE],
  ['a missing include', 'nginx', '<!--#include file="no.txt" -->', NGINX_ERR, 'ssi-missing-file'],
  ['a late include', 'nginx', '<!--#include virtual="x.inc" --><!--#set var="x" value="1" -->', '(none)', DIFFERENCE],
])('%s is reported', async ([, dialect, page, text, code]) => {
  const files = { 'index.shtml': page, 'a.txt': 'A', 'a.svg': '<svg/>', 'x.inc': '<!--#echo var="x" -->' };
  const result = await renderPage(files, { dialect });
  expect(result.text).toBe(text);
  expect(result.codes).toContain(code);
});

test('an include that shares no later variable is not called late', async () => {
  const files = {
    'index.shtml': '<!--#set var="x" value="1" --><!--#include virtual="x.inc" --><!--#echo var="x" -->',
    'x.inc': '<!--#echo var="x" -->',
  };
  expect(await renderPage(files, { dialect: 'nginx' })).toMatchObject({ text: '11', codes: [] });
});

test.for([
  ['America/New_York', '07:00 EST -0500'],
  ['Europe/Oslo', '14:00 CEST +0200'],
  ['Asia/Kolkata', '17:30 IST +0530'],
  ['Europe/Moscow', '16:00 MSD +0400'],
  ['America/Sao_Paulo', '09:00 -03 -0300'],
])('dates in %s', async ([timeZone, local]) => {
  const page = '<!--#config timefmt="%R %Z %z" --><!--#echo var="DATE_LOCAL" -->|<!--#echo var="DATE_GMT" -->';
  expect(await renderText(page, { timeZone })).toBe(`${local}|12:00 GMT +0000`);
});

test('#printenv lists the headers, the server and the page, escaped', async () => {
  const text = await renderText('<!--#set var="Mine" value="<" --><!--#printenv -->', {
    headers: { 'X-A': '&', Authorization: 'secret' },
  });
  expect(text).toMatch(
    /^HTTP_HOST=localhost\nHTTP_X_A=&amp;\nSERVER_SIGNATURE=\n.*\nDOCUMENT_NAME=index.shtml\nMine=&lt;\n$/s,
  );
});

test.for([
  ['apache', '<!--#set var\0x="a" value="1" --><!--#echo var="a" --><!--#echo \0="a" -->', `1${ERR}`],
  ['nginx', '<!--#config timefmt="%Y\0x" --><!--#echo var="date_gmt" -->', '2003'],
  ['nginx', '<!--#config timefmt="%2048Y" --><!--#echo var="date_gmt" -->', NGINX_ERR],
])('C strings and buffers end where they did in %s: %#', async ([dialect, page, text]) => {
  expect(await renderText(page, { dialect })).toBe(text);
});

test("nginx's stub of a missing file has no status", async () => {
  const page = '<!--#block name="s" --><!--#echo var="status" --><!--#endblock --><!--#include file="no" stub="s" -->';
  expect(await renderText(page, { dialect: 'nginx' })).toBe('000');
});

test.for([
  ['', 's|old'],
  ['<!--#config -->', '|'],
])("nginx's stub and set tell an empty file from one that prints nothing: %j", async ([included, text]) => {
  const page =
    '<!--#block name="s" -->s<!--#endblock --><!--#include file="a.inc" stub="s" -->|' +
    '<!--#set var="v" value="old" --><!--#include file="a.inc" set="v" --><!--#echo var="v" -->';
  expect(await renderText({ 'index.shtml': page, 'a.inc': included }, { dialect: 'nginx' })).toBe(text);
});

test('-U is false in a file that has included itself', async () => {
  expect(await renderText(`x<!--#if expr="-U '/a'" --><!--#include virtual="/index.shtml" --><!--#endif -->`)).toBe(
    'xx',
  );
});
