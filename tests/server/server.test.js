import { writeFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { RUNNERS, siteFolder } from '../support/harness.js';
import { latin1 } from '../support/sites.js';

const get = (site, url, init) => site.fetch(new Request(`http://example.test:8000${url}`, init));
const textOf = async (site, url, init) => latin1((await site.render(url, init)).body);

describe.for(Object.keys(RUNNERS))('%s', (runner) => {
  const open = (files, options) => RUNNERS[runner](siteFolder(files), options);

  test('serves index files, redirects to folders, and refuses the rest', async () => {
    const site = await open({
      'a b/index.html': '<!--#echo var="DOCUMENT_URI" --> <!--#echo var="SERVER_PORT" -->',
      'empty/x.txt': '',
    });
    expect(await (await get(site, '/a%20b/')).text()).toBe('/a b/index.html 8000');
    expect((await get(site, '//a%20b?q=1')).headers.get('location')).toBe('/a%20b/?q=1');
    const statuses = await Promise.all([
      get(site, '/empty/'),
      get(site, '/no'),
      get(site, '/%zz'),
      get(site, '/a%20b/', { method: 'PUT' }),
    ]);
    expect(statuses.map(({ status }) => status)).toEqual([403, 404, 400, 405]);
  });

  test('sends small and large files as they stand', async () => {
    const large = Buffer.alloc(700_000, '\xff<!--#echo -->', 'latin1');
    const site = await open({ 'style.css': 'a{}', 'a#?.bin': { base64: large.toString('base64') } });
    const style = await get(site, '/style.css');
    expect(Object.fromEntries(style.headers)).toEqual({
      'content-type': 'text/css',
      'content-length': '3',
      'accept-ranges': 'bytes',
      etag: '"3-37c5f2a724080"',
      'last-modified': 'Sat, 03 Feb 2001 04:05:06 GMT',
    });
    expect(large.equals(Buffer.from(await (await get(site, '/a%23%3F.bin')).arrayBuffer()))).toBe(true);
    const head = await get(site, '/a%23%3F.bin', { method: 'HEAD' });
    expect([head.body, head.headers.get('content-length')]).toEqual([null, '700000']);
  });

  test('finds files whose names are awkward, or not UTF-8', async () => {
    const root = siteFolder({
      "it's 100%/é`.inc": 'A',
      'index.shtml': `<!--#include file="it's 100%/é\`.inc" --><!--#include virtual="%e9.inc" -->`,
    });
    writeFileSync(Buffer.from(`${root}/\xe9.inc`, 'latin1'), 'B');
    const site = await RUNNERS[runner](root);
    expect([await textOf(site, '/'), await textOf(site, '/%E9.inc')]).toEqual(['AB', 'B']);
  });

  test('keeps apart names that differ in case, are very long, or are those of its own files', async () => {
    const names = [
      'News.shtml',
      'news.shtml',
      'D/a.inc',
      'd/a.inc',
      `${'x'.repeat(245)}.shtml`,
      `${'é'.repeat(122)}.inc`,
      'package.json/a.inc',
      'news.shtml.js/a.inc',
    ];
    const texts = names.map((_, index) => String(index).repeat(200));
    const site = await open({
      ...Object.fromEntries(names.map((name, index) => [name, texts[index]])),
      'index.shtml': names.map((name) => `<!--#include file="${name}" -->`).join(''),
    });
    expect(await textOf(site, '/')).toBe(texts.join(''));
    expect(await Promise.all(names.map((name) => textOf(site, `/${name}`)))).toEqual(texts);
  });

  test('compiles a UTF-16 template to UTF-8, and leaves a plain UTF-16 page alone', async () => {
    const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
    const [template, plain] = [utf16('é<!--#echo var="SERVER_NAME" -->'), utf16('é')];
    const contents = { 'le.shtml': template, 'be.shtml': Buffer.from(template).swap16(), 'plain.html': plain };
    const site = await open(
      Object.fromEntries(Object.entries(contents).map(([name, bytes]) => [name, { base64: bytes.toString('base64') }])),
    );
    expect(await Promise.all(Object.keys(contents).map((name) => textOf(site, `/${name}`)))).toEqual([
      '\xc3\xa9localhost',
      '\xc3\xa9localhost',
      latin1(plain),
    ]);
  });

  test('takes conditions of any length and depth', async () => {
    const chain = Array.from({ length: 3000 }, (_, n) => `<!--#elif expr="$QUERY_STRING = ${n}" -->${n}`).join('');
    const site = await open({
      'a.shtml': `<!--#if expr="" -->${chain}<!--#endif -->`,
      'b.shtml': `${'<!--#if expr="$QUERY_STRING" -->'.repeat(2000)}b`,
    });
    expect([await textOf(site, '/a.shtml?2999'), await textOf(site, '/b.shtml?q')]).toEqual(['2999', 'b']);
  });

  test('a page that needs nothing from the request is the same bytes each time', async () => {
    const site = await open(
      '<!--#config timefmt="%Y" --><!--#echo var="LAST_MODIFIED" --><!--#echo var="DOCUMENT_NAME" -->',
      { now: undefined },
    );
    expect((await site.render('/index.shtml?a')).body).toBe((await site.render('/?b')).body);
  });

  test("a page that reads the request never gets another visitor's reply", async () => {
    const site = await open(
      '<!--#if expr="-n %{QUERY_STRING}" --><!--#echo var="HTTP_COOKIE" --><!--#else -->none<!--#endif -->',
    );
    for (let request = 0; request < 400; request++) {
      const [cookie, query] = [`id=${request % 50}`, request % 3 ? '?q' : ''];
      expect(await textOf(site, `/${query}`, { headers: { cookie } })).toBe(query ? cookie : 'none');
    }
  });

  test('a reply that is not kept stays as it was, however many follow', async () => {
    const site = await open(`é<!--#echo var="QUERY_STRING" -->${'x'.repeat(9000)}`);
    const pages = [];
    for (let n = 0; n < 60; n++) pages.push(await site.render(`/?${n}`));
    expect(pages.map(({ body }) => latin1(body))).toEqual(pages.map((_, n) => `\xc3\xa9${n}${'x'.repeat(9000)}`));
  });

  test('queries that never come again do not keep out one that does', async () => {
    const site = await open('<!--#echo var="QUERY_STRING" -->');
    const bodyOf = async (query) => (await site.render(`/?${query}`)).body;
    const early = [await bodyOf('early'), await bodyOf('early')][1];
    for (let n = 0; n < 100; n++) await bodyOf(n);
    for (let n = 0; n < 1100; n++) await bodyOf('often');
    expect(await bodyOf('often')).toBe(await bodyOf('often'));
    expect([latin1(await bodyOf('often')), latin1(early), (await bodyOf('early')) === early]).toEqual([
      'often',
      'early',
      true,
    ]);
  });

  test('a page that reads the clock follows it', async ({ onTestFinished }) => {
    const site = await open('<!--#config timefmt="%Y" --><!--#echo var="DATE_GMT" -->', { now: undefined });
    onTestFinished(() => vi.useRealTimers());
    for (const year of [2010, 2011, 2012]) {
      vi.setSystemTime(Date.UTC(year, 5));
      expect(await textOf(site, '/')).toBe(String(year));
    }
  });

  test('a POST has a length and a type, up to the limit', async () => {
    const page =
      '<!--#echo var="REQUEST_METHOD" --> <!--#echo var="CONTENT_LENGTH" --> <!--#echo var="CONTENT_TYPE" -->';
    const site = await open({ 'index.shtml': page, 'ssic.config.json': '{ "limits": { "bodyBytes": 10 } }' });
    expect(await textOf(site, '/', { method: 'post', body: 'é' })).toBe('POST 2 text/plain;charset=UTF-8');
    expect((await get(site, '/', { method: 'POST', body: 'x'.repeat(10) })).status).toBe(200);
    expect((await get(site, '/', { method: 'POST', body: 'x'.repeat(11) })).status).toBe(413);
  });

  test('a fault in a fragment has its file, line and column, once', async () => {
    const site = await open({
      'index.shtml': '<!--#include file="d/a.inc" -->'.repeat(2),
      'd/a.inc': '\uFEFFa\r\nb\ré <!--#nope -->',
    });
    expect((await site.render('/')).diagnostics).toMatchObject([
      { code: 'ssi-unknown-directive', file: 'd/a.inc', line: 3, column: 3 },
    ]);
  });

  test('a template that cannot be compiled fails alone, and tells the visitor nothing', async () => {
    const site = await open(
      { 'deep.shtml': '<!--#if expr="$QUERY_STRING" -->a'.repeat(20_000), 'index.shtml': 'fine' },
      { dialect: 'firstclass' },
    );
    const page = await site.render('/deep.shtml');
    expect([page.status, latin1(page.body), page.diagnostics[0].code]).toEqual([
      500,
      'Internal Server Error\n',
      'limit',
    ]);
    expect(await textOf(site, '/')).toBe('fine');
  });
});
