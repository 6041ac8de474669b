import { chmodSync, mkdirSync, readdirSync, renameSync, rmSync, rmdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { realPathOfFuture } from '../../host/unserved.js';
import { LOCK, lockFolder } from './lock.js';
import { explainWriteFailure } from './write-failures.js';

export const STAGE = '.ssic-stage';

/**
 * How every command writes to a folder. `work` has the folder to itself, and an empty scratch folder in it, the stage. It fills
 * that, and then moves the results into place. A failure to write is reported with its cause and the folder's name.
 */
export async function withStage<Result>(
  folder: string,
  work: (stage: string) => Result | Promise<Result>,
): Promise<Result> {
  const out = realPathOfFuture(resolve(folder));
  const stage = join(out, STAGE);
  try {
    const isNew = mkdirSync(out, { recursive: true }) !== undefined;
    const unlock = lockFolder(out);
    try {
      rmSync(stage, { recursive: true, force: true });
      mkdirSync(stage);
      return await work(stage);
    } finally {
      rmSync(stage, { recursive: true, force: true });
      unlock();
      if (isNew && readdirSync(out).length === 0) rmdirSync(out);
    }
  } catch (error) {
    throw explainWriteFailure(error, out);
  }
}

/** Whether a name in an output folder is only there while a run lasts. */
export function isScratch(name: string): boolean {
  return name === STAGE || name === LOCK;
}

/** How every command writes a single file, such as a report. It is replaced in one step, so nobody sees half of it. */
export function replaceFile(file: string, text: string): void {
  try {
    const present = statSync(file, { throwIfNoEntry: false });
    // A device or a pipe, such as /dev/stdout, must not be replaced.
    if (present && !present.isFile()) return writeFileSync(file, text);
    const target = realPathOfFuture(resolve(file));
    const draft = `${target}.${process.pid}.tmp`;
    mkdirSync(dirname(target), { recursive: true });
    try {
      writeFileSync(draft, text);
      if (present) chmodSync(draft, present.mode);
      renameSync(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch (error) {
    throw explainWriteFailure(error, file, true);
  }
}
