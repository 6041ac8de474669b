import type { Serving } from './listen.js';

export type FromWorker =
  | { readonly kind: 'waiting' }
  | { readonly kind: 'ready'; readonly url: string }
  | { readonly kind: 'failed'; readonly reason: string };

/** The whole life of a process that `startWorkers` has started. `node:cluster` ends it if the first process dies. */
export function work<Job>(serve: (job: Job) => Promise<Serving>): void {
  async function run(job: Job): Promise<void> {
    const serving = await serve(job);
    // A terminal and systemd signal all processes at once, so a second signal is no call for haste.
    const stopped = new Promise((stop) => process.on('SIGINT', stop).on('SIGTERM', stop));
    tell({ kind: 'ready', url: serving.url });
    await stopped;
    await serving.close();
    process.stdout.write('', () => process.exit(0));
  }

  process.once('message', (job: Job) => {
    run(job).catch((error: unknown) =>
      tell({ kind: 'failed', reason: error instanceof Error ? error.message : String(error) }, () => process.exit(1)),
    );
  });
  tell({ kind: 'waiting' });
}

function tell(message: FromWorker, then = (): void => {}): void {
  process.send?.(message, undefined, {}, then);
}
