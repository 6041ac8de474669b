// Debian's MariaDB and PostgreSQL, each on a free port of loopback, with its files in a folder of its own.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { vi } from 'vitest';

/** Neither server runs as root. */
const USER = process.getuid() === 0 ? { uid: 65_534, gid: 65_534 } : {};
const postgresBin = (name) => join('/usr/lib/postgresql', readdirSync('/usr/lib/postgresql').at(-1), 'bin', name);

/** It signs itself, and is for the address alone: not for the name "localhost". */
const CERTIFICATE =
  'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key.pem -out cert.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1';

const ENGINES = {
  mysql: {
    install: (dir) => [
      'mariadb-install-db',
      ['--no-defaults', `--datadir=${dir}/data`, '--auth-root-authentication-method=normal', '--skip-test-db'],
    ],
    start: (dir, port) => [
      '/usr/sbin/mariadbd',
      [
        '--no-defaults',
        `--datadir=${dir}/data`,
        `--socket=${dir}/socket`,
        '--bind-address=127.0.0.1',
        `--port=${port}`,
        `--ssl-cert=${dir}/cert.pem`,
        `--ssl-key=${dir}/key.pem`,
        '--innodb-flush-log-at-trx-commit=2',
      ],
    ],
    stopSignal: 'SIGTERM',
    url: (port, name = '') => `mysql://root@127.0.0.1:${port}/${name}`,
    create: (name) => `create database ${name} character set utf8mb4`,
    async query(url, text) {
      const connection = await mysql.createConnection(url);
      return (await connection.query(text).finally(() => connection.end()))[0];
    },
  },
  postgres: {
    install: (dir) => [
      postgresBin('initdb'),
      ['-D', `${dir}/data`, '-U', 'ssic', '-A', 'trust', '-E', 'UTF8', '--locale=C.UTF-8', '--no-sync'],
    ],
    start: (dir, port) => [
      postgresBin('postgres'),
      [
        '-D',
        `${dir}/data`,
        '-h',
        '127.0.0.1',
        '-p',
        String(port),
        '-k',
        dir,
        '-F',
        '-l',
        '-c',
        `ssl_cert_file=${dir}/cert.pem`,
        '-c',
        `ssl_key_file=${dir}/key.pem`,
      ],
    ],
    stopSignal: 'SIGINT',
    url: (port, name = 'postgres') => `postgres://ssic@127.0.0.1:${port}/${name}`,
    create: (name) => `create database ${name}`,
    async query(url, text) {
      const client = new pg.Client(url);
      await client.connect();
      return (await client.query(text).finally(() => client.end())).rows;
    },
  },
};

export async function startDatabase(name) {
  const engine = ENGINES[name];
  const dir = mkdtempSync(join(tmpdir(), `ssic-${name}-`));
  if (USER.uid) chownSync(dir, USER.uid, USER.gid);
  const options = { ...USER, cwd: dir };
  execFileSync(...engine.install(dir), { ...options, stdio: 'pipe' });
  execFileSync('openssl', CERTIFICATE.split(' '), { ...options, stdio: 'pipe' });
  const port = await freePort();
  let [child, count] = [undefined, 0];

  const server = {
    query: engine.query,
    certificate: `${dir}/cert.pem`,
    async start() {
      child = spawn(...engine.start(dir, port), { ...options, stdio: 'ignore' });
      await vi.waitFor(() => engine.query(engine.url(port), 'select 1'), { timeout: 60_000, interval: 100 });
    },
    async stop() {
      if (child.exitCode === null && child.kill(engine.stopSignal)) await once(child, 'exit');
    },
    /** The URL of an empty database. */
    async create() {
      const database = `test${++count}`;
      await engine.query(engine.url(port), engine.create(database));
      return engine.url(port, database);
    },
    async remove() {
      await server.stop();
      rmSync(dir, { recursive: true, force: true });
    },
  };
  await server.start();
  return server;
}

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}
