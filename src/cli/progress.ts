import yoctoSpinner from 'yocto-spinner';
import { say } from './terminal.js';

const LOG_INTERVAL_MS = 5000;

/** Shows how far a task has come: as a spinner on a terminal, and otherwise as a line now and then. */
export async function withProgress<Result>(
  verb: string,
  task: (onProgress: (done: number, total: number) => void) => Promise<Result>,
  { start = 'Reading the site', unit = '' } = {},
): Promise<Result> {
  const spinner = process.stderr.isTTY ? yoctoSpinner({ text: start }).start() : undefined;
  let logged = performance.now();
  return task((done, total) => {
    if (spinner && (unit || done % 25 === 0)) spinner.text = `${verb} ${done} of ${total}${unit}`;
    if (spinner || performance.now() - logged < LOG_INTERVAL_MS) return;
    logged = performance.now();
    say(`${verb} ${done} of ${total}${unit}`);
  }).finally(() => spinner?.stop());
}
