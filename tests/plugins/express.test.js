import { once } from 'node:events';
import express from 'express';
import { expect, onTestFinished, test } from 'vitest';
import ssic from '../../src/plugins/connect.ts';
import { siteFolder } from '../support/harness.js';
import { askingPort } from '../support/http-cases.js';

const SITE = {
  'index.shtml': '<!--#echo var="REMOTE_ADDR" --> <!--#echo var="REQUEST_SCHEME" --> <!--#echo var="HTTP_HOST" -->',
  'local/.htaccess': 'Require local',
  'local/a.txt': 'local',
  'pictures/a.txt': 'a',
  'ruled/.htaccess': 'ErrorDocument 403 "No list"',
  'shut/.htaccess': 'Require all denied',
};
const FORWARDED = {
  'x-forwarded-for': '192.0.2.7',
  'x-forwarded-proto': 'https',
  'x-forwarded-host': 'www.example.org:8443',
};

async function serve(trusted, options) {
  const middleware = ssic(siteFolder(SITE), options);
  const app = express().set('trust proxy', trusted).use('/old', middleware);
  const server = app.use((_, response) => response.end('next')).listen(0, '127.0.0.1');
  onTestFinished(() => middleware.close().then(() => void server.close()));
  await once(server, 'listening');
  const ask = askingPort(server.address().port);
  return async (path, headers) => {
    const { status, header, body } = await ask({ path, headers });
    return `${status} ${header('location') ?? body.toString().trim()}`;
  };
}

test("behind a proxy that Express trusts, pages and rules see the visitor's own request", async () => {
  const get = await serve('loopback');
  expect(await get('/old/', FORWARDED)).toBe('200 192.0.2.7 https www.example.org:8443');
  expect(await get('/old/local/a.txt', FORWARDED)).toBe('403 Forbidden');
  expect(await get('/old/local/a.txt', { 'x-forwarded-for': '127.0.0.1, 192.0.2.7' })).toBe('403 Forbidden');
  expect(await get('/old/local/a.txt', { 'x-forwarded-for': 'unknown' })).toBe('403 Forbidden');
  expect(await get('/old/local/a.txt')).toBe('200 local');
});

test('the headers of a proxy count only if it is trusted, by Express or by the option', async () => {
  expect(await (await serve(false))('/old/', FORWARDED)).toBe('200 127.0.0.1 http localhost');
  expect(await (await serve(false, { trustProxy: ['loopback'] }))('/old/', FORWARDED)).toBe(
    '200 192.0.2.7 https localhost',
  );
  expect(() => ssic('.', { trustProxy: ['proxy.example'] })).toThrow('not "proxy.example"');
});

test('the mount path gets its slash, and a folder with no index is left to the next handler', async () => {
  const get = await serve(false);
  const paths = ['/old', '/old?a=1', '/old/pictures', '/old/pictures/', '/old/ruled/', '/old/shut/'];
  expect(await Promise.all(paths.map((path) => get(path)))).toEqual([
    '301 /old/',
    '301 /old/?a=1',
    '301 /old/pictures/',
    '200 next',
    '200 next',
    '403 Forbidden',
  ]);
});
