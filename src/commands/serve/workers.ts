import { type ChildProcess, fork } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import type { Socket } from 'node:net';
import { UsageError } from '../../project/usage-error.js';
import type { Acceptor } from './listen.js';
import type { FromWorker, ToWorker } from './worker.js';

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

interface Worker {
  readonly child: ChildProcess;
  state: 'starting' | 'ready' | 'leaving';
  /** The connection on its way there. It stays open here until the worker has it, so that another can take it instead. */
  offered?: Socket;
}

/** A worker that has served for this long is replaced at once. After any other, the pause doubles. */
const STEADY_MS = 1000;
const [FIRST_PAUSE_MS, LONGEST_PAUSE_MS] = [100, 10_000];

/**
 * Hands a port's connections to processes in turn, and replaces each that dies. `node:cluster` would close the port while
 * no worker lives, and leave the visitor waiting for ever whose connection was on its way to one that died.
 */
export class Workers<Job> implements Acceptor {
  readonly #options: WorkersOptions<Job>;
  /** The one whose turn it is comes first. */
  readonly #workers = new Set<Worker>();
  readonly #waiting: Socket[] = [];
  readonly #events = new EventEmitter<{ change: []; error: [Error] }>();
  #phase: 'starting' | 'serving' | 'stopping' = 'starting';
  #serial = 0;

  private constructor(options: WorkersOptions<Job>) {
    this.#options = options;
  }

  /** Throws unless all of them start. */
  static async start<Job>(options: WorkersOptions<Job>): Promise<Workers<Job>> {
    const workers = new Workers(options);
    for (let index = 0; index < options.count; index++) workers.#spawn(0);
    try {
      await workers.#until(() => workers.#inState('ready').length === options.count);
    } catch (error) {
      await workers.close();
      throw error;
    }
    workers.#phase = 'serving';
    return workers;
  }

  accept(socket: Socket): void {
    this.#waiting.push(socket.on('error', () => socket.destroy()));
    this.#handOut();
  }

  async close(): Promise<void> {
    this.#phase = 'stopping';
    const killAll = (): void => this.#workers.forEach(({ child }) => child.kill('SIGKILL'));
    const deadline = setTimeout(killAll, this.#options.stopMs);
    await this.#until(() => this.#waiting.length === 0 || this.#inState('ready').length === 0);
    for (const worker of this.#workers) this.#dismiss(worker);
    await this.#until(() => this.#workers.size === 0);
    clearTimeout(deadline);
    this.#dropWaiting();
  }

  #spawn(lastPause: number): void {
    if (this.#phase === 'stopping') return;
    const child = fork(this.#options.entry, { serialization: 'advanced' });
    const worker: Worker = { child, state: 'starting' };
    let [readyAt, reason] = [Infinity, undefined as string | undefined];
    this.#workers.add(worker);

    child.on('message', (message: FromWorker) => {
      if (message.kind === 'waiting') tell(worker, { kind: 'start', job: this.#options.jobFor(this.#serial++) });
      else if (message.kind === 'failed') reason = message.reason;
      else if (message.kind === 'leaving') this.#dismiss(worker);
      else if (message.kind === 'taken') takeOffer(worker)?.destroy();
      else if (this.#phase === 'stopping') this.#dismiss(worker);
      else if (worker.state === 'starting') [worker.state, readyAt] = ['ready', performance.now()];
      this.#handOut();
    });
    // It could not be started, and `close` follows.
    child.on('error', ({ message }) => (reason ??= message));
    child.once('close', (code, signal) => {
      this.#workers.delete(worker);
      if (worker.offered) this.#waiting.unshift(worker.offered);
      const ending = `A worker ended with ${signal ?? `exit code ${code}`}.`;
      if (this.#phase === 'starting') this.#events.emit('error', new UsageError(reason ?? ending));
      else if (this.#phase === 'serving') {
        const isSteady = performance.now() - readyAt > STEADY_MS;
        const pause = isSteady ? 0 : Math.min(Math.max(lastPause * 2, FIRST_PAUSE_MS), LONGEST_PAUSE_MS);
        this.#options.onError(`${reason ?? ending} Another starts ${isSteady ? 'now' : `in ${pause / 1000} s`}.`);
        setTimeout(() => this.#spawn(pause), pause).unref();
        // Nobody may come for a long time, and a proxy that is refused can try elsewhere.
        if (readyAt === Infinity && this.#inState('ready').length === 0) this.#dropWaiting();
      }
      this.#handOut();
    });
  }

  /** A worker that is busy is slow to take its offer, and so gets fewer. */
  #handOut(): void {
    for (const worker of this.#inState('ready')) {
      const socket = worker.offered ? undefined : this.#waiting.shift();
      if (!socket) continue;
      worker.offered = socket;
      tell(worker, { kind: 'connection' }, socket);
      this.#workers.delete(worker);
      this.#workers.add(worker);
    }
    this.#events.emit('change');
  }

  #dismiss(worker: Worker): void {
    if (worker.state === 'starting') worker.child.kill('SIGKILL');
    else if (worker.state === 'ready') tell(worker, { kind: 'stop' });
    worker.state = 'leaving';
  }

  #dropWaiting(): void {
    for (const socket of this.#waiting.splice(0)) socket.destroy();
  }

  #inState(wanted: Worker['state']): Worker[] {
    return [...this.#workers].filter(({ state }) => state === wanted);
  }

  async #until(isDone: () => boolean): Promise<void> {
    while (!isDone()) await once(this.#events, 'change');
  }
}

/** A message is lost only on a worker that has died, which `close` deals with. */
function tell({ child }: Worker, message: ToWorker<unknown>, socket?: Socket): void {
  child.send(message, socket, { keepOpen: true }, () => {});
}

function takeOffer(worker: Worker): Socket | undefined {
  const { offered } = worker;
  worker.offered = undefined;
  return offered;
}
