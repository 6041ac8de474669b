import type { Socket } from 'node:net';
import type { Acceptor } from './listen.js';

export type ToWorker<Job> = { readonly kind: 'start'; readonly job: Job } | { readonly kind: 'connection' | 'stop' };

export type FromWorker =
  | { readonly kind: 'waiting' | 'ready' | 'taken' | 'leaving' }
  | { readonly kind: 'failed'; readonly reason: string };

/** The whole life of a process that `Workers` has started. */
export function work<Job>(open: (job: Job) => Promise<Acceptor>): void {
  let acceptor: Acceptor | undefined;
  let isStopping = false;

  async function start(job: Job): Promise<void> {
    try {
      acceptor = await open(job);
      tell({ kind: 'ready' });
    } catch (error) {
      tell({ kind: 'failed', reason: error instanceof Error ? error.message : String(error) }, () => process.exit(1));
    }
  }

  async function stop(): Promise<void> {
    if (isStopping) return;
    isStopping = true;
    await acceptor?.close();
    process.stdout.write('', () => process.exit(0));
  }

  process.on('message', (message: ToWorker<Job>, socket) => {
    if (message.kind === 'start') void start(message.job);
    else if (message.kind === 'stop') void stop();
    else {
      tell({ kind: 'taken' });
      if (socket) acceptor?.accept(socket as Socket);
    }
  });
  // The first process has died, and nobody else would end this one.
  process.on('disconnect', () => void stop());
  // A terminal and systemd signal all processes at once. Connections may be on their way, so the first one says when to stop.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => tell({ kind: 'leaving' }));
  tell({ kind: 'waiting' });
}

function tell(message: FromWorker, then = (): void => {}): void {
  process.send?.(message, undefined, {}, then);
}
