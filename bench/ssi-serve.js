// CPU per request of `ssic serve` on a build, beside nginx and a bare node:http. Needs Linux, nginx and wrk.
import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { build } from '../dist/index.js';
import { freePort } from '../tests/support/oracle.js';
import { assertSame, interleave, report } from './measure.js';
import { makeSite } from './ssi-site.js';

const NGINX = process.env.NGINX_BIN ?? '/usr/sbin/nginx';
const CLI = fileURLToPath(new URL('../bin/ssic.js', import.meta.url));

const BARE_SERVER = `const body = Buffer.alloc(12000, 'x');
  const headers = { 'content-type': 'text/html', 'content-length': body.length };
  require('node:http').createServer((_, response) => response.writeHead(200, headers).end(body)).listen(process.argv[1], '127.0.0.1');`;

export async function run(scratch) {
  const missing = [NGINX, 'wrk'].find((program) => spawnSync(program, ['-v']).error);
  if (missing) return console.log(`\nServing is not measured: ${missing} is not installed.`);
  const urls = makeSite(join(scratch, 'apache'), { pageCount: 1000 }).flatMap((url) => [url, `${url}?print=1`]);
  makeSite(join(scratch, 'nginx'), { pageCount: 1000, dialectName: 'nginx' });
  await build(join(scratch, 'apache'), { outDir: join(scratch, 'out') });
  const script = join(scratch, 'urls.lua');
  writeFileSync(script, rotation(urls));

  const servers = {};
  try {
    servers.ssic = await start((port) => [process.execPath, CLI, 'serve', join(scratch, 'out'), '--port', port]);
    servers['nginx, open_file_cache'] = await start((port) => [
      NGINX,
      '-p',
      scratch,
      '-e',
      'stderr',
      '-c',
      nginxConfig(scratch, port),
    ]);
    servers['node:http, a ready buffer'] = await start((port) => [process.execPath, '-e', BARE_SERVER, port]);
    for (const url of urls)
      assertSame('nginx', await get(servers['nginx, open_file_cache'], url), await get(servers.ssic, url));
    const contenders = Object.entries(servers).map(([name, server]) => [name, () => cpuPerRequest(server, script)]);
    report('a served build, CPU per request', await interleave(Object.fromEntries(contenders)));
  } finally {
    for (const { child } of Object.values(servers)) if (child.kill()) await once(child, 'exit');
  }
}

async function start(commandFor) {
  const port = String(await freePort());
  const [program, ...args] = commandFor(port);
  const server = {
    child: spawn(program, args, { stdio: ['ignore', 'ignore', 'inherit'] }),
    origin: `http://127.0.0.1:${port}`,
  };
  for (let tries = 0; tries < 200; tries++) {
    if (await get(server, '/home/page0.shtml').catch(() => undefined)) return server;
    await sleep(50);
  }
  server.child.kill();
  throw new Error(`${program} did not start.`);
}

const get = async ({ origin }, url) => (await fetch(origin + url)).arrayBuffer();

async function cpuPerRequest({ child, origin }, script) {
  const before = cpuMicroseconds(child.pid);
  const { stdout } = await promisify(execFile)('wrk', ['-t1', '-c8', '-d2s', '-s', script, origin]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`Some requests failed:\n${stdout}`);
  return (cpuMicroseconds(child.pid) - before) / Number(/(\d+) requests in/.exec(stdout)[1]);
}

/** User and system time of all the threads. */
function cpuMicroseconds(pid) {
  const nanoseconds = (thread) => Number.parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8'));
  return readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + nanoseconds(thread), 0) / 1000;
}

function rotation(urls) {
  return `local urls, requests, index = {${urls.map((url) => `"${url}"`).join(',')}}, {}, 0
    function init() for i, url in ipairs(urls) do requests[i] = wrk.format(nil, url) end end
    function request() index = index % #requests + 1; return requests[index] end`;
}

function nginxConfig(scratch, port) {
  const temporaries = ['client_body', 'proxy', 'fastcgi', 'scgi', 'uwsgi']
    .map((name) => `${name}_temp_path temp;`)
    .join(' ');
  const file = join(scratch, 'nginx.conf');
  writeFileSync(
    file,
    `daemon off; master_process off; pid nginx.pid; error_log stderr;
    events {}
    http {
      access_log off; keepalive_requests 1000000; open_file_cache max=10000; ${temporaries}
      types { text/html shtml; }
      server { listen 127.0.0.1:${port}; root "${scratch}/nginx"; ssi on; }
    }`,
  );
  return file;
}
