import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { build } from '../../src/index.ts';
import { startServing } from '../support/cli.js';
import { startDatabase } from '../support/database-servers.js';
import { scratch } from '../support/harness.js';
import { freePort } from '../support/oracle.js';
import { PASSWORD, openPlatform } from '../support/platform.js';

const [WRITERS, WRITES_BEFORE, WRITES_AFTER] = [12, 80, 80];

const PAGES = {
  login: 'login; database d query="create table if not exists Hit (N integer)";',
  who: 'display "{sys%auth:username} {sys%client:ip}";',
  // The sleep commits, and holds the reply back, so that the kill meets writes that are done and not acknowledged.
  add: `matrix%1:N = "{form%n}"; database Hit action=insert; display "{status%database}";
    var scheme%s&hits conv=++; scheme%s&seen:{form%n} = y; sleep 0.05; display " {sys%auth:username}";`,
  stored: 'display "{scheme%s&hits}"; foreach (scheme%s&seen) display " {foreach:key}";',
};

test('behind the documented nginx, a replica is killed, and no acknowledged write is lost or doubled', async () => {
  const postgres = await startDatabase('postgres');
  onTestFinished(() => postgres.remove());
  const database = await postgres.create();
  const { root, addUser } = await openPlatform(PAGES, { database });
  await addUser('ann', 'member');
  const folder = scratch();
  await build(root, { outDir: join(folder, 'out') });
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'));
  const replicas = await Promise.all(
    ['a', 'b'].map((name) =>
      startServing(join(folder, 'out'), '--database', database, '--data-dir', join(folder, name), '--trust-proxy'),
    ),
  );
  const origin = await startNginx(folder, replicas);

  const login = { method: 'POST', body: new URLSearchParams({ username: 'ann', password: PASSWORD }) };
  const [cookie] = (await fetch(`${replicas[0].url}login.htm`, login)).headers.get('set-cookie').split(';');
  const send = (path, init) => fetch(origin + path, { ...init, headers: { cookie, 'x-forwarded-for': '192.0.2.1' } });

  const [acknowledged, failed] = [[], []];
  let serial = 0;
  async function write() {
    while (acknowledged.length < WRITES_BEFORE + WRITES_AFTER && failed.length <= WRITERS) {
      const n = serial++;
      const reply = await (n % 3
        ? send(`/add.htm?n=${n}`)
        : send('/add.htm', { method: 'POST', body: new URLSearchParams({ n }) }));
      const text = await reply.text();
      if (reply.status === 502) failed.push(n);
      else {
        expect([reply.status, text]).toEqual([200, '0 ann']);
        if (acknowledged.push(n) === WRITES_BEFORE) replicas[0].child.kill('SIGKILL');
      }
    }
  }
  await Promise.all(Array.from({ length: WRITERS }, write));

  // Only requests that were on the replica when it died may fail.
  expect(replicas[0].child.signalCode).toBe('SIGKILL');
  expect(failed.length).toBeLessThanOrEqual(WRITERS);
  const rows = (await postgres.query(database, 'select n from hit')).map(({ n }) => Number(n));
  const [hits, ...seen] = (await (await send('/stored.htm')).text()).split(' ').map(Number);
  const ascending = (numbers) => numbers.toSorted((a, b) => a - b);
  for (const written of [rows, seen]) {
    expect(ascending(written.filter((n) => !failed.includes(n)))).toEqual(ascending(acknowledged));
    expect(new Set(written).size).toBe(written.length);
  }
  expect(hits).toBe(seen.length);
  expect(await (await send('/who.htm')).text()).toBe('ann 127.0.0.1');
});

/** nginx with the config of the manual, in which only the addresses are changed. */
async function startNginx(folder, replicas) {
  const port = await freePort();
  const hosts = replicas.map(({ url }) => new URL(url).host);
  const documented = /```nginx\n([^]*?)```/
    .exec(readFileSync('docs/deployment.md', 'utf8'))[1]
    .replace(/10\.0\.0\.\d+:8080/g, () => hosts.shift())
    .replace('listen 80;', `listen 127.0.0.1:${port};`);
  expect([hosts, documented.match(/(?:listen|server) (?!127\.0\.0\.1:|\{).*/g)]).toEqual([[], null]);
  const temporaries = ['client_body', 'proxy', 'fastcgi', 'scgi', 'uwsgi'].map((name) => `${name}_temp_path temp;`);
  const config = join(folder, 'nginx.conf');
  writeFileSync(
    config,
    `daemon off; master_process off; pid nginx.pid; error_log error.log;
    events {}
    http { access_log off; ${temporaries.join(' ')}\n${documented} }`,
  );
  const nginx = spawn(process.env.NGINX_BIN ?? '/usr/sbin/nginx', ['-p', folder, '-e', 'error.log', '-c', config], {
    stdio: 'inherit',
  });
  onTestFinished(() => nginx.kill() && once(nginx, 'exit'));
  const origin = `http://127.0.0.1:${port}`;
  await vi.waitFor(() => fetch(origin), { timeout: 20_000 });
  return origin;
}
