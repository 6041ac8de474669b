import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { describe, expect, test, vi } from 'vitest';
import { formFields, parseQuery } from '../../src/runtime/core/form.ts';
import { DEFAULT_LIMITS } from '../../src/runtime/core/limits.ts';
import { Server } from '../../src/server/server.ts';
import { listen } from '../../src/commands/serve/listen.ts';
import { openFolder } from '../../src/commands/serve/open-folder.ts';
import { RUNNERS, siteFolder } from '../support/harness.js';
import { latin1 } from '../support/sites.js';

const MB = 1024 * 1024;
const turn = () => new Promise((resolve) => setImmediate(resolve));
const outcomeOf = ({ status, diagnostics }) => [status, ...diagnostics.map(({ code, hint }) => `${code}: ${hint}`)];
const refusedBy = (name, status = 500) => [status, expect.stringMatching(`^(time-)?limit: .*"limits.${name}"`)];

/** A server whose pages are the given functions. */
function serverOf(pages, limits, memory) {
  const store = {
    memory,
    indexNames: [],
    find: (path) => pages[path.slice(1)] && { path, kind: 'template', type: 'text/html' },
    template: (path) => pages[path.slice(1)],
  };
  return new Server(store, { variables: [], limits: { ...DEFAULT_LIMITS, ...limits } }, {});
}

describe('memory', () => {
  /** An engine whose memory the pages fill by hand. */
  function engine(garbage = 0) {
    const memory = {
      live: 0,
      garbage,
      peak: 0,
      collections: 0,
      inUse: () => memory.live + memory.garbage,
      isShort: () => false,
      collect: () => Object.assign(memory, { garbage: 0, collections: memory.collections + 1 }),
      take(page, bytes, kind = 'live') {
        page.allocate(bytes);
        memory[kind] += bytes;
        memory.peak = Math.max(memory.peak, memory.live);
      },
    };
    return memory;
  }

  test('garbage is not held, and the garbage of earlier pages hides nothing', async () => {
    const memory = engine(1000 * MB);
    const repeat = (kind) => (page) => {
      for (let pass = 0; pass < 500; pass++) memory.take(page, 8 * MB, kind);
    };
    const site = serverOf({ churn: repeat('garbage'), hoard: repeat('live') }, {}, memory);
    expect(outcomeOf(await site.render('/churn'))).toEqual([200]);
    memory.garbage = 1000 * MB;
    expect(outcomeOf(await site.render('/hoard'))).toEqual(refusedBy('memoryBytes'));
    expect(memory.peak).toBeLessThanOrEqual(320 * MB);
    Object.assign(memory, { garbage: memory.live, live: 0, peak: 0 });
    expect(outcomeOf(await site.render('/hoard'))).toEqual(refusedBy('memoryBytes'));
    expect(memory.peak).toBeLessThanOrEqual(272 * MB);
  });

  test('pages that wait are each charged with their own', async () => {
    const memory = engine();
    const holding = (passes) => async (page) => {
      for (let pass = 0; pass < passes; pass++) {
        memory.take(page, 8 * MB);
        await turn();
      }
    };
    const site = serverOf({ modest: holding(25), greedy: holding(100) }, {}, memory);
    const pages = await Promise.all(['/modest', '/greedy', '/modest', '/modest'].map((url) => site.render(url)));
    expect(pages.map(outcomeOf)).toEqual([[200], refusedBy('memoryBytes'), [200], [200]]);
  });

  test('an ordinary page never asks the engine', async () => {
    const memory = { inUse: vi.fn() };
    const site = serverOf({ page: (page) => (page.allocate(1000), page.checkTime('1:1')) }, {}, memory);
    expect([(await site.render('/page')).status, memory.inUse.mock.calls]).toEqual([200, []]);
  });

  test.for([512, 200])('runaway pages are refused under 512 MB, with a heap of %i MB', (heap) => {
    const script = `
      import { processMemory as memory } from './dist/host/memory.js';
      import { DEFAULT_LIMITS } from './dist/runtime/core/limits.js';
      import { Server } from './dist/server/server.js';
      ${serverOf.toString().replace(/\b__\w+__\./g, '')}
      const hoarding = (make) => (page) => { for (const held = []; ; page.checkTime('2:3')) held.push(make()); };
      const site = serverOf({
        arrays: hoarding(() => new Array(50_000).fill(0.5)),
        buffers: hoarding(() => new Uint8Array(400_000).fill(1)),
      }, { seconds: 100 }, memory);
      const hints = [];
      for (const url of ['/arrays', '/buffers', '/arrays']) hints.push((await site.render(url)).diagnostics[0].hint);
      console.log(JSON.stringify({ hints, kilobytes: process.resourceUsage().maxRSS }));`;
    const flags = [`--max-old-space-size=${heap}`, '--input-type=module', '-e', script];
    const { hints, kilobytes } = JSON.parse(execFileSync(process.execPath, flags));
    expect(hints).toEqual(Array(3).fill(expect.stringContaining('"limits.memoryBytes"')));
    expect(kilobytes).toBeLessThan(512 * 1024);
  });
});

test.for([
  [
    'callDepth',
    function recurse() {
      recurse();
    },
  ],
  ['stringBytes', () => 'x'.repeat(2 ** 30)],
  ['arrayElements', () => Array.from({ length: 2 ** 32 })],
])("the engine's own error names %s and the place", async ([name, fail]) => {
  const page = await serverOf({ page: (page) => ((page.place = '4:2'), fail()) }).render('/page');
  expect(outcomeOf(page)).toEqual(refusedBy(name));
  expect(page.diagnostics).toMatchObject([{ file: 'page', line: 4, column: 2 }]);
  expect(page.diagnostics[0].message).not.toMatch(/Maximum|Invalid/);
});

test('a page keeps each fault once, a bounded number of them, and its errors among its warnings', async () => {
  const problem = (severity, message) => ({ severity, code: 'x', message });
  const site = serverOf({
    page(page) {
      for (let pass = 0; pass < 20_000; pass++) page.report(problem('warning', String(pass >> 2)), '1:1');
      page.report(problem('error', 'last'), '1:1');
      page.write(String(page.reports.length));
    },
  });
  const { body, diagnostics } = await site.render('/page');
  expect([latin1(body), diagnostics[999].message, diagnostics[1000].message]).toEqual(['1001', '999', 'last']);
});

test('a page that waits for ever is ended, and closes what it has opened, also if it wakes up', async ({
  onTestFinished,
}) => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const closed = [];
  const site = serverOf({
    async late(page) {
      page.atEnd(() => void closed.push('before'));
      page.place = '7:1';
      await new Promise((resolve) => setTimeout(resolve, 60_000));
      page.atEnd(() => void closed.push('after'));
    },
    saving: (page) => page.atEnd(() => new Promise(() => {})),
  });
  const pages = Promise.all([site.render('/late'), site.render('/saving')]);
  await vi.advanceTimersByTimeAsync(13_000);
  expect((await pages).map(outcomeOf)).toEqual([refusedBy('seconds'), refusedBy('seconds')]);
  expect([(await pages)[0].diagnostics[0].line, ...closed]).toEqual([7, 'before']);
  await vi.advanceTimersByTimeAsync(60_000);
  expect(closed).toEqual(['before', 'after']);
});

test.for(Object.keys(RUNNERS))('%s: too much output is placed at the include that wrote it', async (runner) => {
  const site = await RUNNERS[runner](
    siteFolder({
      'index.shtml': 'a\n <!--#include virtual="$QUERY_STRING" -->',
      'long.txt': 'x'.repeat(2000),
      'ssic.config.json': '{ "limits": { "outputBytes": 1000 } }',
    }),
  );
  const page = await site.render('/?long.txt');
  expect(outcomeOf(page)).toEqual(refusedBy('outputBytes'));
  expect(page.diagnostics).toMatchObject([{ file: 'index.shtml', line: 2, column: 2 }]);
});

describe('bodies', () => {
  const count = (page) => page.write(String(formFields(page).length));
  const post = (site, body, type = 'application/x-www-form-urlencoded') =>
    site.render('/count', { body, headers: { 'content-type': type } });

  test('a form is read as a browser writes it', () => {
    expect(parseQuery('&a=1=2&&b&=c&d+%41=%zz%e9+%2B%4&')).toEqual([
      ['a', '1=2'],
      ['b', ''],
      ['d A', '%zz\xe9 +%4'],
    ]);
  });

  test('too many fields, or too many bytes, are a 413 that names the limit', async () => {
    const site = serverOf({ count }, { formFields: 3, bodyBytes: 3 * MB });
    const multipart = (parts) => [
      `${'--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n1\r\n'.repeat(parts)}--b--`,
      'multipart/form-data; boundary=b',
    ];
    expect(latin1((await post(site, 'a&b&c')).body)).toBe('3');
    expect(latin1((await post(site, ...multipart(3))).body)).toBe('3');
    expect(outcomeOf(await post(site, 'a&'.repeat(1_000_000)))).toEqual(refusedBy('formFields', 413));
    expect(outcomeOf(await post(site, ...multipart(4)))).toEqual(refusedBy('formFields', 413));
    expect(outcomeOf(await post(site, 'a'.repeat(3 * MB + 1)))).toEqual(refusedBy('bodyBytes', 413));
  });

  test('uploads that stall are bounded together, and keep out no ordinary form', async () => {
    const site = serverOf({ count }, { bodyBytes: MB, memoryBytes: 4 * MB });
    const send = (body) => site.fetch(new Request('http://localhost/count', { method: 'POST', body, duplex: 'half' }));
    const senders = [];
    const stalled = () =>
      send(new ReadableStream({ start: (to) => (senders.push(to), to.enqueue(new Uint8Array(MB))) }));
    const replies = [stalled(), stalled()];
    await turn();
    expect([(await stalled()).status, (await send('a=1')).status]).toEqual([503, 200]);
    senders[0].close();
    senders[1].error(new Error('gone'));
    expect((await Promise.all(replies)).map(({ status }) => status)).toEqual([200, 400]);
    expect((await send(new Uint8Array(MB))).status).toBe(200);
  });

  test('over HTTP, bad requests are refused without an error, and the next is answered', async ({ onTestFinished }) => {
    const [errors, diagnostics] = [[], []];
    const site = await openFolder(siteFolder('fine'), {
      grace: 1,
      onOpen() {},
      onError: (error) => errors.push(error),
      onDiagnostics: (found) => diagnostics.push(...found),
    });
    const serving = await listen(site, { host: '127.0.0.1', port: 0, grace: 1 });
    onTestFinished(() => serving.close());
    async function firstLine(text) {
      const socket = connect(new URL(serving.url).port, '127.0.0.1').on('error', () => {});
      socket.end(text);
      const [answer] = await once(socket, 'data');
      return String(answer).split('\r')[0];
    }
    expect(await firstLine('POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 99\r\n\r\nhalf')).toMatch(' 400 ');
    expect(await firstLine(`GET / HTTP/1.1\r\nHost: a\r\nCookie: ${'a'.repeat(20_000)}\r\n\r\n`)).toMatch(' 431 ');
    expect((await fetch(serving.url, { method: 'POST', body: new Uint8Array(20 * MB) })).status).toBe(413);
    expect(await (await fetch(serving.url)).text()).toBe('fine');
    expect(errors).toEqual([]);
    expect(diagnostics).toMatchObject([{ file: 'index.shtml', hint: expect.stringContaining('limits.bodyBytes') }]);
  });
});
