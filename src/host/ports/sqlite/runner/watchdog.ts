import { Worker } from 'node:worker_threads';
import { OUT_OF_MEMORY } from '../protocol.js';

/** What Node itself may need, beside SQLite. */
const OWN_BYTES = 192 * 1024 * 1024;

/**
 * A thread that ends the runner if its server has gone, which it would not notice during a statement. It also bounds the
 * rows that have left SQLite's own heap, since libsql copies a hundred at a time.
 */
export function startWatchdog(memoryBytes = Infinity): void {
  const code = `setInterval(() => {
    const isTooLarge = process.memoryUsage.rss() > ${OWN_BYTES + 2 * memoryBytes};
    if (isTooLarge) require('node:fs').writeSync(2, '${OUT_OF_MEMORY}');
    if (isTooLarge || process.ppid !== ${process.ppid}) process.kill(process.pid, 'SIGKILL');
  }, 100);`;
  new Worker(code, { eval: true, execArgv: [] }).unref();
}
