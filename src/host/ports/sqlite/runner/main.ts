// A runner: the process in which SQLite runs. Nothing can interrupt libsql from another thread, but a process can be killed.
// The build packs this folder into `../runner.generated.ts`, so that a bundle carries it as text.

import { existsSync, readSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { setImmediate, setTimeout } from 'node:timers/promises';
import type Libsql from 'libsql';
import type { Reply, Request, RunnerSettings, Statement, WireValue } from '../protocol.js';
import { IN_MEMORY, fromWire, toWire } from '../protocol.js';
import { Client } from './client.js';
import { startWatchdog } from './watchdog.js';

const MAX_IDLE = 4;
const CLOSING_TURNS = 4;
/** Rows are sent on once they have about this many bytes. */
const BATCH_BYTES = 64 * 1024;

const settings = JSON.parse(process.argv[1] ?? '') as RunnerSettings;
const Sqlite = createRequire(settings.driver)(settings.driver) as typeof Libsql;
const held = new Map<number, Client>();
let idle: Client[] = [];

process.title = 'ssic sqlite';
// These reach the whole group of processes, while the server still has requests to finish.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
if (settings.memoryBytes) new Sqlite(IN_MEMORY).exec(`pragma hard_heap_limit = ${Math.floor(settings.memoryBytes)}`);
startWatchdog(settings.memoryBytes);
void serve();

async function serve(): Promise<void> {
  send({ kind: 'ready' });
  for (const request of requests()) {
    if (request.kind === 'run') run(request);
    else if (request.kind === 'close') await close(request.path);
    else letGo(request.link, request.kind === 'release');
    // libsql frees a statement only after a collection, in a turn of the event loop.
    if (Client.collectIfLittered()) await setImmediate();
  }
  process.exit();
}

function run({ link, path, charset, text, values }: Statement): void {
  let [rows, bytes]: [WireValue[][], number] = [[], 0];
  let reply: Reply;
  try {
    const client = held.get(link) ?? take(path);
    held.set(link, client);
    const result = client.run(text, values.map(fromWire), charset, (row) => {
      rows.push(row.map(toWire));
      for (const value of row) bytes += 8 + (value === null || typeof value === 'number' ? 0 : value.length);
      if (bytes < BATCH_BYTES) return;
      send({ kind: 'rows', rows });
      [rows, bytes] = [[], 0];
    });
    reply = { kind: 'done', result, isHeld: client.hasState };
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    reply = { kind: 'failed', message, code, isHeld: held.get(link)?.hasState ?? false };
  }
  send(...(rows.length > 0 ? [{ kind: 'rows', rows } as const] : []), reply);
  if (!reply.isHeld) letGo(link, true);
}

function take(path: string): Client {
  const index = idle.findLastIndex((client) => client.path === path);
  return (index < 0 ? undefined : idle.splice(index, 1)[0]) ?? new Client(Sqlite, path);
}

function letGo(link: number, isReusable: boolean): void {
  const client = held.get(link);
  held.delete(link);
  if (!client) return;
  if (!isReusable || !client.reset()) return client.close();
  if (idle.push(client) > MAX_IDLE) idle.shift()?.close();
}

async function close(path: string): Promise<void> {
  closeIdle(path);
  // The caller may copy the file next. Its log is merged only when the last statement has been collected, which can take
  // more than one turn. The log also stays while another process has the file open.
  for (let turn = 0; turn < CLOSING_TURNS && existsSync(`${path}-wal`); turn++) {
    globalThis.gc?.();
    await setTimeout(1);
  }
  send({ kind: 'closed' });
}

function closeIdle(path: string): void {
  for (const client of idle) if (client.path === path) client.close();
  idle = idle.filter((client) => client.path !== path);
}

/** Reading and writing block, so a query can get no further ahead than the server reads. */
function* requests(): Generator<Request> {
  const buffer = Buffer.allocUnsafe(256 * 1024);
  let parts: Buffer[] = [];
  for (let length; (length = readSync(0, buffer)) > 0;) {
    let rest = buffer.subarray(0, length);
    for (let end; (end = rest.indexOf(10)) >= 0; rest = rest.subarray(end + 1)) {
      yield JSON.parse(Buffer.concat([...parts, rest.subarray(0, end)]).toString()) as Request;
      parts = [];
    }
    if (rest.length > 0) parts.push(Buffer.from(rest));
  }
}

function send(...replies: Reply[]): void {
  const bytes = Buffer.from(replies.map((reply) => `${JSON.stringify(reply)}\n`).join(''));
  for (let sent = 0; sent < bytes.length;) sent += writeSync(1, bytes, sent);
}
