import { once } from 'node:events';
import { readFileSync, readdirSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { isPassword } from '../../../src/runtime/bee/auth/passwords.ts';
import { script } from '../../support/bee.js';
import { PASSWORD, openPlatform, runPlatform } from '../../support/platform.js';

async function listening(onSocket) {
  const server = createServer(onSocket).listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  return server;
}

describe('logins', () => {
  test('signup makes a user at the level that the page wrote', async () => {
    const { visitor } = await openPlatform({
      join: 'login signup=3; display "{status%login}{sys%auth:accesslevel}";',
      open: 'login signup="{form%l}"; display "{status%login}";',
    });
    const tries = (username, password, page = 'join') => visitor().get(page, { username, password, signup: 10, l: 10 });
    expect([
      await tries('ann', 'a'),
      await tries('ann', 'b'),
      await tries('bo@provider', 'b'),
      await tries('bo', 'b', 'open'),
    ]).toEqual(['03', '10', '10', '1']);
  });

  test('guessing is stopped, with one message for a wrong name and a wrong password', async () => {
    const { visitor, addUser } = await openPlatform({ login: 'login; display "{message%login}";' });
    await addUser('ann', 2);
    const tries = (username, password) => visitor().get('login', { username, password });
    const messages = await Promise.all([tries('bo', 'x'), ...Array.from({ length: 10 }, () => tries('ann', 'x'))]);
    expect([...new Set(messages)]).toEqual(['The user name or the password is wrong.']);
    expect(await tries('ann', PASSWORD)).toMatch(/too many/);
  });

  test.for([
    [false, 'Public '],
    [true, 'Owner ann@'],
  ])('allowSetAuth: %s', async ([allowSetAuth, wanted]) => {
    const pages = {
      set: 'sys%auth:user = ann; sys%auth:accesslevel = 8;',
      get: 'display "{sys%auth:accesslevelname} {sys%auth:loginname}";',
    };
    const ann = (await openPlatform(pages, { config: { bee: { allowSetAuth } } })).visitor();
    await ann.get('set');
    expect(await ann.get('get')).toBe(wanted);
  });

  // The hashes are MariaDB's, from OLD_PASSWORD, PASSWORD and SHA1.
  test.for([
    ['mysql323', '428567f408994404'],
    ['mysql41', '*14E65567ABDB5135D0CFD9A70B3032C179A49EE7'],
    ['sha1', 'e5e9fa1ba31ecd1ae84f75caaa474f3a663f05f4'],
  ])('%s is read only if the config names it', async ([format, hash]) => {
    expect(
      await Promise.all([
        isPassword('secret', hash, format),
        isPassword('other', hash, format),
        isPassword(hash, hash, undefined),
      ]),
    ).toEqual([true, false, false]);
  });
});

test("mail goes to the outbox, and a visitor's text splits no header", async () => {
  const { visitor, options } = await openPlatform({
    page: 'mailto to="{form%to}" subject="{form%s}" body="Hello"; display "{status%mailto}";',
  });
  const send = (to, s) => visitor().get('page', { to, s });
  const refused = [
    await send('a@example.org', 'x\r\nBcc: b@example.org'),
    await send('a@example.org, b@example.org', 'x'),
    await send('a@example.org b@example.org', 'x'),
    await send('', 'x'),
  ];
  expect([...refused, await send('a@example.org', 'Order')]).toEqual(['1', '1', '1', '1', '0']);
  const outbox = join(options.dataDir, 'outbox');
  expect(readdirSync(outbox).map((name) => readFileSync(join(outbox, name), 'utf8'))).toEqual([
    expect.stringMatching(/To: a@example.org\r\n[^]*Subject: Order\r\n[^]*Hello/),
  ]);
});

test('a page that sleeps lets others run, and then sees their writes', async () => {
  const { visitor } = await openPlatform({
    wait: 'while (!\'{scheme%f&go}\') sleep 0.01; display "{scheme%f&go}";',
    go: 'scheme%f&go = now;',
    long: 'sleep 60;',
  });
  const waiting = visitor().get('wait');
  await new Promise((resolve) => setTimeout(resolve, 50));
  await visitor().get('go');
  expect([await waiting, (await visitor().send('long')).codes]).toEqual(['now', ['time-limit']]);
});

test('exec runs only the named programs, with no shell', async () => {
  const config = {
    bee: {
      exec: {
        echo: [process.execPath, '-e', 'console.log(process.argv[1]); process.stdin.pipe(process.stdout)', '--'],
      },
    },
  };
  const page =
    'a = "{form%a}"; i = "(array)x,y"; exec echo args=a istream=i ostream=o; display "{status%exec} {o|list:(@value)/()}";';
  const { visitor } = await openPlatform({ page, other: 'exec ls;' }, { config });
  expect([await visitor().get('page', { a: '$(id); {i}' }), await visitor().get('page', { a: '--x' })]).toEqual([
    '0 $(id); {i}/x/y',
    '1 ',
  ]);
  expect(await visitor().send('other')).toMatchObject({ status: 500, codes: ['bee-unknown-program'] });
});

describe('sockets', () => {
  test('a client reaches only what the config allows', async () => {
    let connections = 0;
    const server = await listening((socket) => socket.once('data', (data) => socket.end(`${++connections}${data}`)));
    const { port } = server.address();
    const client = `socketcreate s; socketconnect s address=127.0.0.1 port=${port}; display "{status%socket}"; socketwrite s content=ping;
      socketread s length=3; display " {s%read:content}"; socketread s; display " {s%read:content}"; socketread s; display " [{s%read:content}]";`;
    expect(await runPlatform(client)).toBe('1   []');
    expect(await runPlatform(client, { config: { bee: { sockets: { listen: [`127.0.0.1:${port}`] } } } })).toBe(
      '1   []',
    );
    expect(await runPlatform(client, { config: { bee: { sockets: { connect: [`127.0.0.1:${port}`] } } } })).toBe(
      '0 1pi ng []',
    );
  });

  test('a server accepts, answers, and closes with its page', async () => {
    const free = await listening();
    const { port } = free.address();
    await once(free.close(), 'close');
    const page = `socketcreate s; socketbind s address=127.0.0.1 port=${port}; socketlisten s; socketlisten s; socketaccept s newsocket=c;
      socketread c; socketwrite c content="{c%read:content|uppercase}"; display "{status%socket}";`;
    const served = runPlatform(page, { config: { bee: { sockets: { listen: [`127.0.0.1:${port}`] } } } });
    const ask = async () => String(await connect(port, '127.0.0.1').end('hi').toArray());
    expect([await vi.waitFor(ask, { timeout: 20_000 }), await served]).toEqual(['HI', '0']);
    await expect(ask()).rejects.toThrow('ECONNREFUSED');
  });
});

describe('remote calls', () => {
  const server =
    'function add { result%function:sum = "(expr){arg%a} + 1"; result%function:note = "{arg%note}"; status%function = 7; } display dropped; connector c mode=server;';

  test('a script in the browser calls a function', async () => {
    const client = `${script('connector c;')}<script><beecall location=/server.htm operation=add callback=got a=2 note="{form%n}"></script>`;
    const { visitor, site } = await openPlatform({ 'client.htm': client, server });
    const note = `</script>'é{a}`;
    const scripts = Array.from(
      (await visitor().get('client', { n: note })).matchAll(/<script>([^]*?)<\/script>/g),
      ([, code]) => code,
    );
    const answer = await new Promise((resolve) => {
      const fetch = (url, init) => site.fetch(new Request(`http://localhost${url}`, init));
      runInNewContext(scripts.join('\n'), { fetch, URLSearchParams, window: { got: (...args) => resolve(args) } });
    });
    expect(answer).toEqual([{ sum: '3', note }, '7', '']);
  });

  test('only its own functions, by POST, from its own origin, for those whom auth admits', async () => {
    const { visitor } = await openPlatform({
      server,
      closed: server.replace('mode=server', 'mode=server auth=member'),
    });
    const call = async (operation, form, headers, page = 'server') =>
      (await visitor().send(page, form, { 'x-bee-operation': operation, ...headers })).status;
    const statuses = [
      call('add', { a: 1 }),
      call('database', {}),
      call('add'),
      call('add', {}, { origin: 'http://other.example' }),
      call('add', {}, {}, 'closed'),
    ];
    expect([...(await Promise.all(statuses)), await visitor().get('server')]).toEqual([
      200,
      404,
      403,
      403,
      403,
      'dropped',
    ]);
  });
});

test.for(['output', 'xmlparse', 'socketcontrol'])('%s is reported as lost', async (name) => {
  const { diagnostics } = await (await openPlatform({ page: `if (0) ${name};` })).visitor().send('page');
  expect(diagnostics).toMatchObject([{ severity: 'warning', hint: expect.stringContaining('only its name survives') }]);
});
