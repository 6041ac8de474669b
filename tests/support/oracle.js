// A real Apache or nginx on loopback, with the clock and the file times of the conformance cases.
// Needs Debian's apache2-bin, nginx-light and faketime. APACHE_BIN, APACHE_MODULES and NGINX_BIN say where they are.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { askingPort, writeHttpSite } from './http-cases.js';
import { toBytes } from './sites.js';

const NOW = '2003-04-01 12:00:00';
const MTIME = 981173106;
const HOST = '127.0.0.1';
const APACHE_MODULES = process.env.APACHE_MODULES ?? '/usr/lib/apache2/modules';
const PARSED = 'shtml shtm html htm inc';
const TYPES = [`text/html ${PARSED}`, 'text/plain txt', 'text/css css', 'application/json json', 'image/svg+xml svg'];

// mod_cgi is loaded because it owns #exec. IncludesNOEXEC, with no ExecCGI, makes it refuse to run any program.
const apache = (legacy) => ({
  bin: process.env.APACHE_BIN ?? '/usr/sbin/apache2',
  args: (dir) => ['-X', '-d', dir, '-f', `${dir}/server.conf`],
  config: (dir, root, port) => `
    ${['mpm_prefork', 'authz_core', 'mime', 'dir', 'include', 'cgi']
      .map((name) => `LoadModule ${name}_module "${APACHE_MODULES}/mod_${name}.so"`)
      .join('\n')}
    Listen ${HOST}:${port}
    ServerName localhost:80
    ServerTokens Prod
    ${process.getuid() === 0 ? 'User #65534\nGroup #65534' : ''}
    DefaultRuntimeDir "${dir}"
    PidFile server.pid
    ErrorLog error.log
    TypesConfig /dev/null
    ${TYPES.map((type) => `AddType ${type}`).join('\n')}
    AddOutputFilter INCLUDES ${PARSED}
    AddHandler cgi-script cgi pl php
    DirectoryIndex index.shtml index.html
    DocumentRoot "${root}"
    <Directory />
      AllowOverride None
      Require all denied
    </Directory>
    <Directory "${root}">
      Options IncludesNOEXEC
      SSILegacyExprParser ${legacy ? 'on' : 'off'}
      Require all granted
    </Directory>\n`,
});

const nginx = {
  bin: process.env.NGINX_BIN ?? '/usr/sbin/nginx',
  args: (dir) => ['-p', dir, '-e', 'error.log', '-c', `${dir}/server.conf`],
  config: (dir, root, port) => `
    daemon off; master_process off; pid server.pid; error_log error.log;
    env FAKETIME; env NO_FAKE_STAT; env DONT_FAKE_MONOTONIC; env TZ;
    events {}
    http {
      access_log off; server_tokens off;
      ${['client_body', 'proxy', 'fastcgi', 'scgi', 'uwsgi'].map((name) => `${name}_temp_path temp;`).join(' ')}
      types { ${TYPES.join('; ')}; }
      server { listen ${HOST}:${port}; server_name localhost; root "${root}"; index index.shtml index.html; ssi on; }
    }\n`,
};

const RULE_MODULES = `alias rewrite setenvif access_compat auth_basic authn_core authn_file authz_host authz_user
  authz_groupfile`.split(/\s+/);

/** Apache with .htaccess files allowed, and the modules that they use. */
const apacheWithRules = {
  ...apache(false),
  config: (dir, root, port) => `${apache(false).config(dir, root, port)}
    ${RULE_MODULES.map((name) => `LoadModule ${name}_module "${APACHE_MODULES}/mod_${name}.so"`).join('\n')}
    <Directory "${root}">
      Options IncludesNOEXEC FollowSymLinks
      AllowOverride All
    </Directory>\n`,
};

const STOCK_MODULES = `mpm_prefork authz_core mime dir include autoindex env expires filter headers negotiation`.split(
  ' ',
);

/** Apache as a host sets it up: it parses .shtml alone, lists no folder, and leaves the rest to .htaccess files. */
const stockApache = {
  ...apache(false),
  config: (dir, root, port) => `
    ${[...STOCK_MODULES, ...RULE_MODULES].map((name) => `LoadModule ${name}_module "${APACHE_MODULES}/mod_${name}.so"`).join('\n')}
    Listen ${HOST}:${port}
    ServerName localhost:80
    ${process.getuid() === 0 ? 'User #65534\nGroup #65534' : ''}
    DefaultRuntimeDir "${dir}"
    PidFile server.pid
    ErrorLog error.log
    TypesConfig /etc/mime.types
    AddType text/html .shtml
    AddOutputFilter INCLUDES .shtml
    DirectoryIndex index.shtml index.html
    DocumentRoot "${root}"
    <Directory "${root}">
      Options FollowSymLinks Includes
      AllowOverride All
      Require all granted
    </Directory>
    <FilesMatch "^\\.ht">
      Require all denied
    </FilesMatch>\n`,
};

/** nginx with nothing but the rules of an export. */
const exportedNginx = {
  ...nginx,
  config: (dir, root, port) =>
    nginx.config(dir, root, port).replace(/index index.*ssi on;/, `include "${root}/redirects.nginx.conf";`),
};

const SERVERS = { exportedNginx, apache: apache(false), apache22: apache(true), apacheWithRules, stockApache, nginx };

function output(command, ...args) {
  const { error, stdout, stderr } = spawnSync(command, args, { encoding: 'utf8' });
  if (error) throw new Error(`cannot run ${command}: ${error.message}`);
  return (stdout || stderr).trim();
}

function writeSite(root, files) {
  fs.rmSync(root, { recursive: true, force: true });
  fs.mkdirSync(root);
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(root, name);
    if (!file.startsWith(root + path.sep)) throw new Error(`file outside the site: ${name}`);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, toBytes(content));
  }
  for (const name of ['.', ...fs.readdirSync(root, { recursive: true })]) {
    fs.chmodSync(path.join(root, name), 0o755);
    fs.utimesSync(path.join(root, name), MTIME, MTIME);
  }
}

export async function freePort() {
  const probe = net.createServer().listen(0, HOST);
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

async function get(port, { entry, query, headers }) {
  const url = `/${entry.split('/').map(encodeURIComponent).join('/')}${query === undefined ? '' : `?${query}`}`;
  const options = { host: HOST, port, path: url, agent: false, signal: AbortSignal.timeout(5000) };
  const [response] = await once(http.get({ ...options, headers: { Host: 'localhost', ...headers } }), 'response');
  return { status: response.statusCode, body: Buffer.concat(await response.toArray()) };
}

/**
 * Starts the server of one dialect. `render` serves one case at a time; `close` must be called.
 * With `root`, it serves that folder as it stands, and a case needs only its `entry`.
 */
export async function openOracle(dialect, { root } = {}) {
  const port = await freePort();
  const server = SERVERS[dialect];
  if (!server) throw new Error(`no server for the dialect ${dialect}`);
  const version = output(server.bin, '-v').match(/\w+\/[\d.]+/)[0];
  // The faketime command forks. Preloading its library instead leaves the server as our own child.
  const LD_PRELOAD = output('faketime', '-f', NOW, 'printenv', 'LD_PRELOAD');
  const env = { LD_PRELOAD, FAKETIME: NOW, NO_FAKE_STAT: '1', DONT_FAKE_MONOTONIC: '1', TZ: 'UTC', LC_ALL: 'C' };
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'ssi-oracle-'));
  fs.chmodSync(dir, 0o755);
  fs.writeFileSync(`${dir}/server.conf`, server.config(dir, root ?? `${dir}/site`, port));
  writeSite(`${dir}/site`, {});

  let child;
  const leftovers = [dir];
  const running = () => child?.exitCode === null && child.signalCode === null;

  async function start() {
    // Fails if the port is taken, so that no request goes to somebody else's server.
    const probe = net.createServer().listen(port, HOST);
    await once(probe, 'listening');
    await once(probe.close(), 'close');
    fs.rmSync(`${dir}/server.pid`, { force: true });
    const log = fs.openSync(`${dir}/error.log`, 'a');
    child = spawn(server.bin, server.args(dir), { env, stdio: ['ignore', log, log] });
    fs.closeSync(log);
    // A killed process cannot remove the two files that libfaketime makes for it.
    leftovers.push(`/dev/shm/faketime_shm_${child.pid}`, `/dev/shm/sem.faketime_sem_${child.pid}`);
    // Both servers write their pid file after they have bound the port.
    for (let tries = 0; tries < 500 && running(); tries++) {
      if (fs.existsSync(`${dir}/server.pid`)) return;
      await sleep(20);
    }
    throw new Error(`${version} did not start:\n${fs.readFileSync(`${dir}/error.log`, 'utf8')}`);
  }

  async function stop() {
    if (running() && child.kill('SIGKILL')) await once(child, 'exit');
  }

  function cleanUp() {
    child?.kill('SIGKILL');
    for (const file of leftovers) fs.rmSync(file, { recursive: true, force: true });
    process.off('exit', cleanUp);
  }

  async function render(testCase) {
    if (!running()) await start();
    if (!root) writeSite(`${dir}/site`, testCase.files);
    try {
      return await get(port, testCase);
    } catch (cause) {
      await stop(); // It may have hung or crashed. The next case gets a new one.
      throw new Error(`${testCase.name}: no whole answer from ${version}: ${cause.message}`, { cause });
    }
  }

  let queue = Promise.resolve();
  const inTurn = (task) => {
    const result = queue.then(task);
    queue = result.catch(() => {});
    return result;
  };
  const close = () => inTurn(stop).then(cleanUp);
  process.on('exit', cleanUp);
  await start().catch((error) => close().then(() => Promise.reject(error)));
  return { version, dir, url: `http://${HOST}:${port}`, render: (testCase) => inTurn(() => render(testCase)), close };
}

/** `serve` puts one site of fixtures/http in its place, and gives a way to ask for its pages. */
export async function openStockApache() {
  const { version, dir, url, close } = await openOracle('stockApache');
  function serve(site) {
    fs.rmSync(`${dir}/site`, { recursive: true, force: true });
    writeHttpSite(`${dir}/site`, site);
    return askingPort(new URL(url).port);
  }
  return { version, serve, close };
}
