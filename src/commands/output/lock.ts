import { appendFileSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../../project/usage-error.js';

export const LOCK = '.ssic-lock';

/** The locks that this process holds. */
const held = new Set<string>();

/**
 * Keeps other runs away from a folder, and gives the function that lets them in again.
 *
 * Each run appends its process id to the lock file, and the first of those that is alive holds the lock. So what a killed
 * run or a full disk left behind never has to be deleted, which two runs could not do safely at the same time.
 */
export function lockFolder(folder: string): () => void {
  const lock = join(folder, LOCK);
  if (held.has(lock) || !take(lock))
    throw new UsageError(`Another run of ssic is writing to ${folder}. If none is, delete ${lock}.`);
  held.add(lock);
  return () => {
    held.delete(lock);
    rmSync(lock, { force: true });
  };
}

function take(lock: string): boolean {
  for (;;) {
    if (isAnother(firstAlive(textOf(lock)))) return false;
    try {
      appendFileSync(lock, `\n${process.pid}`);
    } catch (error) {
      if (textOf(lock) === '') rmSync(lock, { force: true });
      throw error;
    }
    const queue = textOf(lock);
    // A holder that ended in the meantime has taken this run's line away with the file.
    if (firstAlive(queue) === process.pid && textOf(lock).startsWith(queue)) return true;
  }
}

function isAnother(pid: number | undefined): boolean {
  return pid !== undefined && pid !== process.pid;
}

function firstAlive(queue: string): number | undefined {
  return queue.split('\n').map(Number).find(isAlive);
}

function isAlive(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function textOf(lock: string): string {
  try {
    return readFileSync(lock, 'utf8');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return '';
    throw error;
  }
}
