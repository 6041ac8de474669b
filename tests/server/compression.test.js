import { once } from 'node:events';
import { createServer } from 'node:http';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { listenerFor } from '../../src/host/http.ts';
import { openSite } from '../../src/index.ts';
import { askingPort } from '../support/http-cases.js';
import { makeScratch, removeScratch, writeFiles } from '../support/sites.js';

const TEXT = 'The tide is high. '.repeat(100);
const LARGE = TEXT.repeat(400);
const DECODERS = { br: brotliDecompressSync, gzip: gunzipSync };
let ask, root, server;

beforeAll(async () => {
  root = writeFiles(makeScratch(), {
    'page.shtml': `${TEXT}<!--#echo var="DOCUMENT_NAME" -->`,
    'query.shtml': `${TEXT}<!--#echo var="QUERY_STRING" -->`,
    'a.css': TEXT,
    'large.txt': LARGE,
    'short.txt': 'short',
    'a.png': TEXT,
    'headed/.htaccess': 'Header set Vary Cookie\nHeader set X-Site harbour',
    'headed/page.shtml': TEXT,
    'private/.htaccess': 'Header set Cache-Control private',
    'cookie/.htaccess': 'Header add Set-Cookie a=1',
    'off/.htaccess': 'SetEnv no-gzip 1',
    'packed/.htaccess': 'AddEncoding gzip .txt',
    ...Object.fromEntries(['private', 'cookie', 'off', 'packed'].map((folder) => [`${folder}/a.txt`, TEXT])),
  });
  const site = await openSite(root);
  server = createServer(listenerFor(() => site, { onDiagnostics() {}, onError: console.error }));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  ask = askingPort(server.address().port);
});
afterAll(() => {
  server.close();
  removeScratch(root);
});

const get = (path, accepted, headers) =>
  ask({ path, headers: { ...(accepted && { 'accept-encoding': accepted }), ...headers } });

test.for([
  ['/page.shtml', `${TEXT}page.shtml`],
  ['/query.shtml?a=1', `${TEXT}a=1`],
  ['/query.shtml?a=2', `${TEXT}a=2`],
  ['/a.css', TEXT],
  ['/large.txt', LARGE],
  ['/headed/page.shtml', TEXT],
])('%s has the same bytes in each coding, however often it is asked for', async ([path, text]) => {
  for (const coding of ['br', 'gzip', null, 'br', null, 'gzip', 'br']) {
    const { header, body } = await get(path, coding);
    expect([header('content-encoding'), header('vary')]).toEqual([
      coding,
      path.startsWith('/headed') ? 'Cookie,Accept-Encoding' : 'Accept-Encoding',
    ]);
    expect((coding ? DECODERS[coding](body) : body).toString()).toBe(text);
  }
});

test.for([
  ['gzip, deflate, br, zstd', 'br'],
  ['gzip, br;q=0.5', 'gzip'],
  ['br;q=0, *', 'gzip'],
  ['identity, gzip;q=0.5', null],
  ['deflate', null],
])('Accept-Encoding: %s gets %s', async ([accepted, coding]) => {
  expect((await get('/page.shtml', accepted)).header('content-encoding')).toBe(coding);
});

test.for(['/short.txt', '/a.png', '/private/a.txt', '/cookie/a.txt', '/off/a.txt', '/packed/a.txt'])(
  '%s is sent as it is',
  async (path) => {
    expect((await get(path, 'br')).body.toString()).toBe(path === '/short.txt' ? 'short' : TEXT);
  },
);

test('a compressed file has a weak tag that gives 304, and a range is of the plain bytes', async () => {
  const tag = (await get('/a.css', 'gzip')).header('etag');
  expect(tag).toMatch(/^W\/"/);
  expect((await get('/a.css', 'gzip', { 'if-none-match': tag })).status).toBe(304);
  const { status, body } = await get('/a.css', 'gzip', { range: 'bytes=4-1500' });
  expect([status, body.toString()]).toEqual([206, TEXT.slice(4, 1501)]);
});
