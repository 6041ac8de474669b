import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readRequests } from '../../src/commands/test/request-files.ts';
import { scratch } from '../support/harness.js';
import { writeFiles } from '../support/sites.js';

const fileWith = (text) => join(writeFiles(scratch(), { list: text }), 'list');
const urlsIn = (text) => readRequests(fileWith(text)).map(({ url }) => url);
const logged = (path) => `192.0.2.1 - - [03/Feb/2001:04:05:06 +0000] "GET ${path} HTTP/1.1" 200 5`;
const sitemap = (...places) =>
  `<?xml version="1.0"?>\n<urlset>${places.map((each) => `<url><loc>${each}</loc></url>`).join('')}</urlset>`;

function warnings() {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.map(([message]) => message);
}

test('requests come from a list, an access log or JSON', () => {
  const log = (request) => `10.0.0.1 - - [03/Feb/2001:04:05:06 +0000] "${request}" 200 5 "-" "Lynx"`;
  const lines = ['# Forms', '/é?a', 'POST /f a=1&b=2', '', 'HEAD /h'];
  const entries = ['GET /l?\\x80 HTTP/1.0', 'GET /l?\\x80 HTTP/1.1', 'POST /p HTTP/1.1', '\\x16\\x03'].map(log);
  expect(readRequests(fileWith(`\uFEFF${[...lines, ...entries].join('\r\n')}`))).toEqual([
    { url: '/%C3%A9?a' },
    { url: '/f', method: 'POST', body: 'a=1&b=2' },
    { url: '/h', method: 'HEAD' },
    { url: '/l?%80' },
  ]);
  expect(readRequests(fileWith('["/a", { "url": "/b", "headers": { "x": "y" } }]'))).toEqual([
    { url: '/a' },
    { url: '/b', headers: { x: 'y' } },
  ]);
  expect(() => readRequests(fileWith('/a\nindex.html'))).toThrow(/list:2: Expected a path/);
  expect(() => readRequests(fileWith('["/a", { "path": "/b" }]'))).toThrow(/request 2 has "path"/);
});

test.for([
  ['whole URLs', 'https://example.org\nHTTP://www.Example.org:80/a?b#c\nhttps://example.org?q', ['/', '/a?b', '/?q']],
  ['whole URLs in JSON', '["https://example.org/a", { "url": "https://example.org/b" }]', ['/a', '/b']],
  [
    'names with spaces',
    '/my page.shtml\n/room 200.html\n/find?q=a b',
    ['/my%20page.shtml', '/room%20200.html', '/find?q=a%20b'],
  ],
  ['trailing comments', '/a.shtml  # the start\n/b\t#old\nGET /c HTTP/1.1', ['/a.shtml', '/b', '/c']],
  [
    'a sitemap',
    sitemap('\n https://example.org/a?b=1&amp;c=&#xe9; ', '<![CDATA[https://example.org/d?e&f]]>').replace(
      '<url>',
      '<!-- <loc>/no</loc> --><url>',
    ),
    ['/a?b=1&c=%C3%A9', '/d?e&f'],
  ],
  ['a packed log', { base64: gzipSync(logged('/a')).toString('base64') }, ['/a']],
  [
    "a crawler's table",
    '"Internal - All"\r\n"Title","Address","Status Code"\r\n"One, ""two""\r\nthree","https://example.org/a?x=1,2",200\r\n,mailto:a@example.org,\r\nb,/b,404\r\n',
    ['/a?x=1,2', '/b'],
  ],
  ['semicolons', 'sep=;\nURL;Status\n/a,b;200', ['/a,b']],
  ['tabs', 'Page path\tViews\n/a b\t7', ['/a%20b']],
  ['one column', 'URL\n/a,b\n"/c"', ['/a,b', '/c']],
  [
    'rows with no headings',
    '/a.shtml?x=1,200,OK\n/b.shtml,404\n/c?x=1,2,301,Moved Permanently\n/d e\t200\n/f 200 OK\n/g?x,text/html,200',
    ['/a.shtml?x=1', '/b.shtml', '/c?x=1,2', '/d%20e', '/f', '/g?x'],
  ],
  ['commas in URLs', '/map?at=1,200\n/news/0,1234,200,00.html', ['/map?at=1,200', '/news/0,1234,200,00.html']],
])('reads %s', ([, text, urls]) => expect(urlsIn(text)).toEqual(urls));

test('a comment after a POST is no part of its body', () => {
  expect(readRequests(fileWith('POST https://example.org/f a=#1 # an order'))).toEqual([
    { url: '/f', method: 'POST', body: 'a=#1' },
  ]);
});

test('says what it leaves out: other sites, and the cut end of a log', () => {
  const said = warnings();
  expect(urlsIn('https://cdn.example.net/x\nhttps://example.org/a\nhttps://example.org/b')).toEqual(['/a', '/b']);
  expect(urlsIn(`${logged('/a')}\n${logged('/b').slice(0, 50)}`)).toEqual(['/a']);
  expect(said()).toEqual([
    expect.stringContaining('taken to be example.org, which leaves out 1 URL on cdn.example.net'),
    expect.stringContaining('list:2: The last line of the log is cut short'),
  ]);
});

test.for([
  ['two addresses in a line', '/a /b', /list:1: Expected a path/],
  ['a body without POST', '/f a=1', /list:1: Expected a path/],
  ['a cut line within a log', [logged('/a'), '192.0.2', logged('/b')].join('\n'), /list:2: Expected a path/],
  ['a cell that is no address', 'Title,URL\n"a\nb",/a\nc,b.html', /list:4: Expected a path or a URL in column 2/],
  ['an index of sitemaps', '<sitemapindex><loc>https://example.org/1.xml</loc>', /Give one of them: https:.*1\.xml/],
  ['a cut sitemap', sitemap('/a').slice(0, -5), /is cut short/],
  ['a web page', '<html>', /no sitemap/],
])('refuses %s', ([, text, message]) => expect(() => urlsIn(text)).toThrow(message));
