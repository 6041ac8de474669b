import cluster from 'node:cluster';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { UsageError } from '../../project/usage-error.js';
import type { Serving } from './listen.js';
import type { FromWorker } from './worker.js';

export interface WorkersOptions<Job> {
  /** A module that calls `work`. */
  readonly entry: URL;
  readonly count: number;
  /** What a worker is told, by how many were started before it. */
  readonly jobFor: (serial: number) => Job;
  /** After this, a worker that was told to stop is killed. */
  readonly stopMs: number;
  readonly onError: (error: unknown) => void;
}

/** A worker that has served for this long is replaced at once. After any other, the pause doubles. */
const STEADY_MS = 1000;
const [FIRST_PAUSE_MS, LONGEST_PAUSE_MS] = [100, 10_000];

/** Starts processes that share a port, and replaces each that dies. Throws unless all of the first ones start. */
export async function startWorkers<Job extends object>(options: WorkersOptions<Job>): Promise<Serving> {
  const { entry, count, jobFor, stopMs, onError } = options;
  let phase: 'starting' | 'serving' | 'stopping' = 'starting';
  let serial = 0;
  cluster.setupPrimary({ exec: fileURLToPath(entry), args: [], serialization: 'advanced' });

  function spawn(lastPause: number, onReady: (url: string) => void, onFailure: (error: Error) => void): void {
    if (phase === 'stopping') return;
    const worker = cluster.fork();
    let [readyAt, reason] = [Infinity, undefined as string | undefined];
    worker.on('message', (message: FromWorker) => {
      if (message.kind === 'waiting') worker.send(jobFor(serial++));
      else if (message.kind === 'failed') reason = message.reason;
      else {
        readyAt = performance.now();
        onReady(message.url);
      }
    });
    // It could not be started or reached, and `close` follows.
    worker.on('error', ({ message }) => (reason ??= message));
    worker.process.once('close', (code, signal) => {
      reason ??= `A worker ended with ${signal ?? `exit code ${code}`}.`;
      if (phase === 'starting') onFailure(new UsageError(reason));
      if (phase !== 'serving') return;
      const isSteady = performance.now() - readyAt > STEADY_MS;
      const pause = isSteady ? 0 : Math.min(Math.max(lastPause * 2, FIRST_PAUSE_MS), LONGEST_PAUSE_MS);
      onError(`${reason} Another starts ${isSteady ? 'now' : `in ${pause / 1000} s`}.`);
      setTimeout(spawn, pause, pause, onReady, onFailure);
    });
  }

  async function close(): Promise<void> {
    phase = 'stopping';
    const living = Object.values(cluster.workers ?? {}).flatMap((worker) =>
      worker?.isDead() === false ? [worker.process] : [],
    );
    const deadline = setTimeout(() => living.forEach((child) => child.kill('SIGKILL')), stopMs);
    await Promise.all(living.filter((child) => child.kill('SIGTERM')).map((child) => once(child, 'close')));
    clearTimeout(deadline);
  }

  try {
    const starts = Array.from({ length: count }, () => new Promise<string>((ready, fail) => spawn(0, ready, fail)));
    const [url = ''] = await Promise.all(starts);
    phase = 'serving';
    return { url, close };
  } catch (error) {
    await close();
    throw error;
  }
}
