import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { onTestFinished } from 'vitest';

const CLI = resolve('bin/ssic.js');
const env = { ...process.env, NO_COLOR: '1' };

export const ssic = (...args) => spawnSync(process.execPath, [CLI, ...args], { encoding: 'utf8', env });

export const ssicWithInput = (input, ...args) =>
  spawnSync(process.execPath, [CLI, ...args], { encoding: 'utf8', env, input });

/** Serves on a free port of loopback, for the running test. */
export async function startServing(folder, ...flags) {
  const child = spawn(process.execPath, [CLI, 'serve', folder, '--port', '0', ...flags], { env });
  onTestFinished(() => child.kill('SIGKILL'));
  const server = { child, log: '' };
  child.stderr.on('data', (chunk) => (server.log += chunk));
  const [banner] = await once(child.stdout, 'data');
  return Object.assign(server, { url: /http:\S+/.exec(banner)[0] });
}
