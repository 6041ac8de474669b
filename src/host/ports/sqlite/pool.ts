import { PortError } from '../../../runtime/ports/port-error.js';
import type { RunnerSettings } from './protocol.js';
import { Runner } from './runner.js';

const MAX_RUNNERS = 8;
/** How long statements may stand still before another runner is started for them. */
const PATIENCE_MS = 50;
/** After so long without such a wait, one runner is enough. */
const SPARE_MS = 60_000;

export interface Job {
  /** The runner that has its connection's state. */
  readonly home: Runner | undefined;
  start(runner: Runner): void;
  fail(error: Error): void;
}

const pools = new Map<string, Pool>();

/** All sites of a process that have the same limit share their runners. */
export function poolFor(settings: RunnerSettings): Pool {
  const key = JSON.stringify(settings);
  const pool = pools.get(key) ?? new Pool(settings);
  pools.set(key, pool);
  return pool;
}

/**
 * Gives each statement a runner. Short statements take turns in one. A statement keeps away from a runner that has
 * another page's state while there is room for more, because stopping it would end that page's transaction too.
 */
export class Pool {
  readonly #settings: RunnerSettings;
  #runners: Runner[] = [];
  #waiting: Job[] = [];
  #patience: NodeJS.Timeout | undefined;
  #spare: NodeJS.Timeout | undefined;

  constructor(settings: RunnerSettings) {
    this.#settings = settings;
  }

  add(job: Job): void {
    this.#waiting.push(job);
    this.dispatch();
  }

  remove(job: Job): void {
    this.#waiting = this.#waiting.filter((each) => each !== job);
  }

  /** Closes the idle connections to a file. A runner that is busy with another page does so afterwards. */
  async close(path: string): Promise<void> {
    await Promise.all(
      this.#runners.map(
        (runner) =>
          new Promise((resolve) => {
            if (runner.isBusy) resolve(undefined);
            runner.send({ kind: 'close', path }, resolve);
          }),
      ),
    );
  }

  dispatch(): void {
    this.#runners = this.#runners.filter(({ isAlive }) => isAlive);
    for (const job of this.#waiting) if (job.home?.isAlive === false) this.#refuse(job, 'The connection is closed.');
    for (const job of this.#waiting) {
      if (this.#runners.every(({ isBusy }) => isBusy)) break;
      const runner = job.home ?? this.#choose();
      if (!runner || runner.isBusy) continue;
      this.remove(job);
      if (!job.home) this.#stopWaiting();
      job.start(runner);
    }
    if (!this.#waiting.some(({ home }) => !home) || this.#runners.some(({ isReady }) => !isReady)) this.#stopWaiting();
    else if (this.#runners.length === 0) this.#grow();
    else if (this.#runners.length < MAX_RUNNERS) this.#patience ??= setTimeout(() => this.#grow(), PATIENCE_MS);
  }

  #choose(): Runner | undefined {
    const free = this.#runners.filter(({ isBusy }) => !isBusy);
    return free.find(({ held }) => held.size === 0) ?? (this.#runners.length === MAX_RUNNERS ? free[0] : undefined);
  }

  #grow(): void {
    this.#stopWaiting();
    const runner: Runner = new Runner(this.#settings, () => {
      // Another would fail in the same way.
      if (!runner.isAlive && !runner.isReady)
        for (const job of this.#waiting) if (!job.home) this.#refuse(job, 'SQLite could not be started.');
      this.dispatch();
    });
    this.#runners.push(runner);
    clearTimeout(this.#spare);
    this.#spare = setTimeout(() => this.#shrink(), SPARE_MS).unref();
  }

  #shrink(): void {
    for (const runner of this.#runners.slice(1)) if (!runner.isBusy && runner.held.size === 0) runner.kill();
    if (this.#runners.length > 1) this.#spare?.refresh();
  }

  #refuse(job: Job, message: string): void {
    this.remove(job);
    job.fail(new PortError('failed', message));
  }

  #stopWaiting(): void {
    clearTimeout(this.#patience);
    this.#patience = undefined;
  }
}
