import { once } from 'node:events';
import { readFileSync, renameSync } from 'node:fs';
import { get } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { forwardingFor } from '../../src/host/proxies.ts';
import { build } from '../../src/index.ts';
import { visitOf } from '../../src/server/visits.ts';
import { listen } from '../../src/commands/serve/listen.ts';
import { ssic, startServing } from '../support/cli.js';
import { loadNatively, scratch, siteFolder } from '../support/harness.js';
import { makeScratch, removeScratch, writeFiles } from '../support/sites.js';

const LARGE = 24 * 1024 * 1024;
const PATIENCE = { timeout: 30_000 };

let out;
beforeAll(async () => {
  const folder = makeScratch();
  const hooks = Object.fromEntries(['pid', 'large'].map((name) => [`/${name}`, { module: 'hooks.mjs', export: name }]));
  const root = writeFiles(join(folder, 'site'), {
    'index.shtml': '<!--#echo var="REMOTE_ADDR" --> <!--#echo var="REQUEST_SCHEME" -->',
    'echo.shtml': 'é<!--#echo var="HTTP_X" -->',
    'hooks.mjs': `export const pid = () => String(process.pid);\nexport const large = () => 'x'.repeat(${LARGE});`,
    'ssic.config.json': JSON.stringify({ hooks }),
  });
  await build(root, { outDir: (out = join(folder, 'out')) });
  return () => removeScratch(folder);
});

/** On a connection of its own. */
async function textOf(url, options) {
  const [response] = await once(get(url, { agent: false, ...options }), 'response');
  return (await response.toArray()).join('');
}

const pidOf = async ({ url }) => Number(await textOf(`${url}pid`));

async function openSocket({ url }, text) {
  const socket = connect(new URL(url).port, '127.0.0.1');
  await once(socket, 'connect');
  if (text) socket.write(text);
  return socket;
}

/** One that has ended may be left as a zombie, where nothing adopts orphans. */
function isRunning(pid) {
  try {
    return process.kill(pid, 0) && (process.platform !== 'linux' || !/\) Z/.test(readFileSync(`/proc/${pid}/stat`)));
  } catch {
    return false;
  }
}

test.for([[[]], [['--workers', '2']]])(
  'SIGTERM waits for requests in flight, and for nothing else %j',
  async ([flags]) => {
    const server = await startServing(out, '--grace', '600', ...flags);
    const unused = await openSocket(server);
    const idle = await openSocket(server, 'GET / HTTP/1.1\r\nHost: a\r\n\r\n');
    const uploading = await openSocket(server, 'POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\n1');
    const downloading = await openSocket(server, 'GET /large HTTP/1.1\r\nHost: a\r\n\r\n');
    await Promise.all([once(idle, 'readable'), once(downloading, 'readable')]);
    const pids = [await pidOf(server), await pidOf(server)];

    const closed = once(server.child, 'close');
    server.child.kill('SIGTERM');
    await once(unused.resume(), 'close');
    await expect(pidOf(server)).rejects.toThrow('ECONNREFUSED');
    uploading.write('2');
    const download = Buffer.concat(await downloading.toArray());
    expect(download.length - download.indexOf('\r\n\r\n') - 4).toBe(LARGE);
    expect((await uploading.toArray()).join('')).toMatch(/^HTTP\/1.1 200 [^]*127.0.0.1 http$/);
    expect(await closed).toEqual([0, null]);
    expect([pids.filter(isRunning), server.log]).toEqual([[], '']);
  },
);

test('a request that never ends is cut after the grace', async () => {
  const server = await startServing(out, '--grace', '0');
  (await openSocket(server, 'POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\n')).on('error', () => {});
  await pidOf(server);
  server.child.kill('SIGTERM');
  expect(await once(server.child, 'close')).toEqual([0, null]);
});

test('a page is the same bytes while it runs and once it is kept, also for HEAD and in a pipeline', async () => {
  const request = (method, last = '') => `${method} /echo.shtml HTTP/1.1\r\nHost: a\r\nX: \xff\r\n${last}\r\n`;
  const requests = [request('HEAD'), request('GET'), request('GET'), request('GET', 'Connection: close\r\n')];
  const server = await startServing(out);
  const bodiesOf = async (text) =>
    Buffer.concat(await (await openSocket(server, Buffer.from(text, 'latin1'))).toArray())
      .toString('latin1')
      .split(/HTTP\/1.1 200 [^]*?content-length: 3\r[^]*?\r\n\r\n/);
  expect(await bodiesOf(requests.at(-1).replace('\xff', '\xfe'))).toEqual(['', '\xc3\xa9\xfe']);
  expect(await bodiesOf(requests.join(''))).toEqual(['', '', ...Array(3).fill('\xc3\xa9\xff')]);
});

test('a connection has a timeout while it is idle, and a longer one while nothing moves', async ({
  onTestFinished,
}) => {
  const sockets = new Map();
  function listener(request, response) {
    sockets.set(request.url, request.socket);
    if (request.url === '/idle') response.end();
    if (request.url === '/unread') response.end(Buffer.alloc(LARGE));
  }
  const serving = await listen({ listener, async close() {} }, { host: '127.0.0.1', port: 0, grace: 0 });
  onTestFinished(() => serving.close());
  const paths = ['/idle', '/unread', '/stalled'];
  for (const path of paths) {
    const head = `POST ${path} HTTP/1.1\r\nHost: a\r\nContent-Length: ${Number(path === '/stalled')}\r\n\r\n`;
    (await openSocket(serving, head)).on('error', () => {});
  }
  // Node adds a second to the time that it promises an idle connection.
  const tensOfSeconds = () => paths.map((path) => Math.floor(sockets.get(path)?.timeout / 10_000));
  await expect.poll(tensOfSeconds, PATIENCE).toEqual([6, 30, 30]);
});

describe('workers', () => {
  test('take turns, are replaced on the same port, and do not outlive the first process', async () => {
    const server = await startServing(out, '--workers', '2');
    const seen = new Set();
    const meet = (count) => expect.poll(async () => seen.add(await pidOf(server)).size, PATIENCE).toBe(count);
    await meet(2);
    const first = [...seen];
    expect(first).not.toContain(server.child.pid);

    for (const pid of first) process.kill(pid, 'SIGKILL');
    await expect.poll(() => server.log.match(/A worker ended with SIGKILL/g), PATIENCE).toHaveLength(2);
    await meet(4);

    server.child.kill('SIGKILL');
    await expect.poll(() => [...seen].filter(isRunning), PATIENCE).toEqual([]);
  });

  test('one that cannot start is tried again after longer and longer pauses', async () => {
    const server = await startServing(out, '--workers', '1');
    const [bundle, away] = [join(out, 'index.mjs'), join(out, 'away.mjs')];
    const pid = await pidOf(server);
    renameSync(bundle, away);
    try {
      process.kill(pid, 'SIGTERM');
      await expect.poll(() => server.log, PATIENCE).toMatch(/index\.mjs.* in 0\.2 s[^]*index\.mjs.* in 0\.4 s/);
    } finally {
      renameSync(away, bundle);
    }
    await expect.poll(() => pidOf(server), PATIENCE).toBeGreaterThan(0);
  });

  test('a fault at the start is said once, and ends them all', () => {
    const root = siteFolder({ 'ssic.config.json': '{ "nonsense": 1 }' });
    const { status, stderr } = ssic('serve', root, '--port', '0', '--workers', '2');
    expect([status, stderr.match(/error: .*nonsense/g).length]).toEqual([2, 1]);
  });
});

test("the access log has the combined format, a proxy's visitor, and no health checks", async () => {
  const file = join(scratch(), 'access.log');
  const server = await startServing(out, '--health', '/healthz', '--access-log', file, '--trust-proxy');
  expect(await textOf(`${server.url}healthz?x`)).toBe('ok\n');
  const headers = {
    'x-forwarded-for': '192.0.2.1, 198.51.100.7',
    'x-forwarded-proto': 'https',
    'user-agent': 'a" \\ \xe9\t',
    referer: 'http://r/',
  };
  expect(await textOf(server.url, { path: '/?"', headers, auth: 'a b\n\x1b[:secret' })).toBe('198.51.100.7 https');
  await textOf(`${server.url}none`, { method: 'HEAD' });
  server.child.kill('SIGTERM');
  await once(server.child, 'close');
  expect(readFileSync(file, 'latin1').replace(/\[\d\d\/\w{3}\/\d{4}(:\d\d){3} \+0000\]/g, 'TIME')).toBe(
    String.raw`198.51.100.7 - a\x20b\x0a\x1b\x5b TIME "GET /?\" HTTP/1.1" 200 18 "http://r/" "a\" \\ \xe9"
127.0.0.1 - - TIME "HEAD /none HTTP/1.1" 404 - "-" "-"
`,
  );
});

test.for([
  ['192.0.2.9', '10.0.0.7', { remoteAddress: '192.0.2.9', scheme: 'http' }],
  ['10.0.0.1', '127.0.0.1, 192.0.2.1, 10.0.0.2', { remoteAddress: '192.0.2.1', scheme: 'https' }],
  ['::1', '[2001:db8::1]:443', { remoteAddress: '2001:db8::1' }],
  ['10.0.0.1', '192.0.2.1:5000', { remoteAddress: '192.0.2.1' }],
  ['10.0.0.1', '10.0.0.3, 10.0.0.2', { remoteAddress: '10.0.0.3' }],
  ['10.0.0.1', '192.0.2.1, <b>', { remoteAddress: '10.0.0.1', isAddressUnknown: true }],
])('from %s, forwarded for %s', ([remoteAddress, chain, wanted]) => {
  const visit = { ...visitOf('/', 'GET', { 'x-forwarded-for': chain, 'x-forwarded-proto': 'https' }), remoteAddress };
  expect(forwardingFor(['10.0.0.0/24', 'loopback'])(visit)).toMatchObject(wanted);
});

test('what would be served cannot be the data folder or the log', () => {
  const { createSite } = loadNatively(join(out, 'index.mjs'));
  expect(() => createSite({ dataDir: join(out, 'files/data') })).toThrow('among the files that the site serves');
  expect(createSite({ dataDir: join(out, 'data') })).toHaveProperty('fetch');
  const root = siteFolder('');
  expect([
    ssic('serve', out, '--data-dir', join(out, 'files')),
    ssic('serve', root, '--access-log', join(root, 'access.log')),
    ssic('serve', root, '--trust-proxy', '10.0.0.0/33'),
  ]).toMatchObject(
    ['among the files', 'would be served', '"10.0.0.0/33"'].map((words) => ({
      status: 2,
      stderr: expect.stringContaining(words),
    })),
  );
});
