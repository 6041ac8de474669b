// Measures whole processes. It needs Linux.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const SSIC = fileURLToPath(new URL('../bin/ssic.js', import.meta.url));
const USAGE = fileURLToPath(new URL('usage.cjs', import.meta.url));
const MICROSECONDS_PER_TICK = 10_000;
// Variables such as NODE_EXTRA_CA_CERTS slow every start of Node, which would flatter each ratio.
const ENVIRONMENT = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('NODE_')));

/** The CPU time and the peak memory of one run of Node, together with the children that it starts. */
export function usageOf(...args) {
  return JSON.parse(runNode(['--require', USAGE, ...args]).output[3]);
}

/** Microseconds of CPU for each of several short runs, with nothing preloaded. */
export function cpuPerRun(count, ...args) {
  const before = ticksOfChildren();
  for (let index = 0; index < count; index++) runNode(args);
  return ((ticksOfChildren() - before) * MICROSECONDS_PER_TICK) / count;
}

export function outputOf(...args) {
  return runNode(args).stdout;
}

function runNode(args) {
  const options = { env: ENVIRONMENT, stdio: ['ignore', 'pipe', 'pipe', 'pipe'], maxBuffer: Infinity };
  const result = spawnSync(process.execPath, args, options);
  if (result.status !== 0) throw new Error(`node ${args.join(' ')} failed:\n${String(result.stderr)}`);
  return result;
}

function ticksOfChildren() {
  const fields = readFileSync('/proc/self/stat', 'utf8')
    .replace(/^.*\) /s, '')
    .split(' ');
  return Number(fields[13]) + Number(fields[14]);
}
