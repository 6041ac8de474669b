// CPU per request of `ssic serve` on a build, beside a bare node:http, nginx and Apache. Needs Linux, those two and wrk.
import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import http from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { build } from '../dist/index.js';
import { freePort } from '../tests/support/oracle.js';
import { assertSame, interleave, reportRow } from './measure.js';
import { APACHE, NGINX, apache, bare, bareWithCopies, nginx, ssic } from './ssi-servers.js';
import { VARIANTS, makeSite } from './ssi-site.js';

const PAGES = 1000;
const ROUNDS = 7;
/** Node compiles by how often code has run, so on a busy machine a warm-up of fixed time is too short. */
const WARM_UP_REQUESTS = 80_000;
const [BARE, TUNED_NGINX, TUNED_APACHE] = [
  'node:http, a ready buffer',
  'nginx, open_file_cache',
  'Apache, EnableMMAP Off',
];

const BARE_WITH_COPIES = 'node:http, a buffer a page';

const RULES = `Header set X-Content-Type-Options nosniff
Header set X-Frame-Options SAMEORIGIN
ExpiresActive On
ExpiresDefault "access plus 1 hour"
`;
const BROWSER = { 'Accept-Encoding': 'gzip, deflate, br, zstd' };

export async function run(scratch) {
  const missing = [NGINX, APACHE, 'wrk'].find((program) => spawnSync(program, ['-v']).error);
  if (missing) return console.log(`\nServing is not measured: ${missing} is not installed.`);
  // Apache does not run as root.
  chmodSync(scratch, 0o755);
  for (const [index, [title, variant]] of Object.entries(VARIANTS).entries()) {
    console.log(`\na served build, CPU per request: ${title}`);
    const times = await compare(join(scratch, String(index)), variant);
    reportRow(times, BARE, { atMost: variant.printsQuery ? 1.4 : 1.2 });
    reportRow(times, BARE_WITH_COPIES, { atMost: variant.printsQuery ? 1.4 : 1.2 });
    reportRow(times, TUNED_NGINX, { fasterBy: 1.5 });
    reportRow(times, TUNED_APACHE, { fasterBy: 4.5 });
  }
  await runWithRules(scratch);
}

export async function runWithRules(scratch) {
  for (const printsQuery of [false, true]) {
    console.log(`\nwith headers and compression in force: ${printsQuery ? 'every page prints a new query' : 'plain'}`);
    const times = await compareWithRules(join(scratch, `rules-${printsQuery}`), { printsQuery });
    reportRow(times, BARE_WITH_COPIES, { atMost: printsQuery ? 1.35 : 1.15 });
  }
}

/** The bare server sends the headers and the compressed bytes of ssic's first page. */
async function compareWithRules(folder, variant) {
  const pages = makeSite(join(folder, 'apache'), { pageCount: PAGES, ...variant });
  writeFileSync(join(folder, 'apache/.htaccess'), RULES);
  await build(join(folder, 'apache'), { outDir: join(folder, 'out') });
  const urls = urlsOf(pages, variant);
  const script = join(folder, 'urls.lua');
  writeFileSync(script, rotation(urls, BROWSER));

  const servers = {};
  try {
    servers.ssic = await start(ssic, folder);
    const [response] = await once(http.get(servers.ssic.origin + urls[0], { headers: BROWSER }), 'response');
    const { date: _, connection: __, 'keep-alive': ___, ...headers } = response.headers;
    if (!headers['content-encoding'] || !headers.expires) throw new Error('The rules are not in force.');
    writeFileSync(join(folder, 'page.html'), Buffer.concat(await response.toArray()));
    writeFileSync(join(folder, 'headers.json'), JSON.stringify(headers));
    servers[BARE_WITH_COPIES] = await start(bareWithCopies, folder);
    assertSame(BARE_WITH_COPIES, await get(servers[BARE_WITH_COPIES], urls[0]), await get(servers.ssic, urls[0]));
    return await timesOf(servers, Object.values(servers), script);
  } finally {
    await stop(servers);
  }
}

async function compare(folder, variant) {
  const pages = makeSite(join(folder, 'apache'), { pageCount: PAGES, ...variant });
  makeSite(join(folder, 'nginx'), { pageCount: PAGES, dialectName: 'nginx', ...variant });
  await build(join(folder, 'apache'), { outDir: join(folder, 'out') });
  const urls = urlsOf(pages, variant);
  const script = join(folder, 'urls.lua');
  writeFileSync(script, rotation(urls));

  const servers = {};
  try {
    servers.ssic = await start(ssic, folder);
    writeFileSync(join(folder, 'page.html'), Buffer.from(await get(servers.ssic, urls[0])));
    writeFileSync(join(folder, 'headers.json'), '{}');
    servers[BARE] = await start(bare, folder);
    servers[BARE_WITH_COPIES] = await start(bareWithCopies, folder);
    servers[TUNED_NGINX] = await start(nginx, folder);
    servers[TUNED_APACHE] = await start(apache, folder);
    for (const name of [BARE, BARE_WITH_COPIES])
      assertSame(name, await get(servers[name], urls[0]), await get(servers.ssic, urls[0]));
    for (const url of urls) {
      const own = await get(servers.ssic, url);
      for (const name of [TUNED_NGINX, TUNED_APACHE]) assertSame(name, await get(servers[name], url), own);
    }
    return await timesOf(servers, [servers.ssic, servers[BARE], servers[BARE_WITH_COPIES]], script);
  } finally {
    await stop(servers);
  }
}

/** `@` stands for a number that is new in each request. */
function urlsOf(pages, { printsQuery }) {
  return pages.flatMap((url) => (printsQuery ? `${url}?q=@&lang=en` : [url, `${url}?print=1`]));
}

async function timesOf(servers, ofNode, script) {
  for (const server of ofNode) while (server.requests < WARM_UP_REQUESTS) await cpuPerRequest(server, script);
  const contenders = Object.entries(servers).map(([name, server]) => [name, () => cpuPerRequest(server, script)]);
  return interleave(Object.fromEntries(contenders), ROUNDS);
}

async function stop(servers) {
  for (const { child } of Object.values(servers)) if (child.kill('SIGKILL')) await once(child, 'exit');
}

async function start(commandFor, folder) {
  const port = String(await freePort());
  const [program, ...args] = commandFor(folder, port);
  const server = {
    child: spawn(program, args, { stdio: ['ignore', 'ignore', 'inherit'] }),
    origin: `http://127.0.0.1:${port}`,
    requests: 0,
  };
  for (let tries = 0; tries < 400; tries++) {
    if (await get(server, '/home/page0.shtml').catch(() => undefined)) return server;
    await sleep(50);
  }
  server.child.kill('SIGKILL');
  throw new Error(`${program} did not start.`);
}

const get = async ({ origin }, url) => (await fetch(origin + url)).arrayBuffer();

async function cpuPerRequest(server, script) {
  const { child, origin } = server;
  const before = cpuMicroseconds(child.pid);
  const load = ['-t1', '-c8', '-d1s', '-s', script, origin, '--', String(server.requests)];
  const { stdout } = await promisify(execFile)('wrk', load);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`Some requests failed:\n${stdout}`);
  const requests = Number(/(\d+) requests in/.exec(stdout)[1]);
  server.requests += requests;
  return (cpuMicroseconds(child.pid) - before) / requests;
}

/** User and system time of all the threads. */
function cpuMicroseconds(pid) {
  const nanoseconds = (thread) => Number.parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8'));
  return readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + nanoseconds(thread), 0) / 1000;
}

/** The script for wrk. Its argument differs in each round, so that no number comes again. */
function rotation(urls, headers = {}) {
  const fields = Object.entries(headers).map(([name, value]) => `["${name}"] = "${value}"`);
  return `local urls, requests, count, round = {${urls.map((url) => `"${url}"`).join(',')}}, {}, 0
    function init(args)
      round = args[1]
      for index, url in ipairs(urls) do requests[index] = wrk.format(nil, url, {${fields.join(',')}}) end
    end
    function request()
      count = count + 1
      return (requests[count % #requests + 1]:gsub("@", round .. "-" .. count))
    end`;
}
