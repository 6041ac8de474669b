import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../../project/usage-error.js';

export const STAGE = '.ssic-stage';
const LOCK = '.ssic-lock';

/** The folders that this process is writing. */
const claimed = new Set<string>();

/** Makes an empty scratch folder in `out`, and keeps other runs away from both. It gives the function that ends that. */
export function claimStage(out: string): () => void {
  const [stage, lock] = [join(out, STAGE), join(out, LOCK)];
  mkdirSync(out, { recursive: true });
  if (!take(lock)) {
    if (!claimed.has(out) && !isHeld(lock)) rmSync(lock, { force: true });
    if (!take(lock)) throw new UsageError(`Another run of ssic is writing to ${out}. If none is, delete ${lock}.`);
  }
  claimed.add(out);
  const release = (): void => {
    claimed.delete(out);
    rmSync(stage, { recursive: true, force: true });
    rmSync(lock, { force: true });
  };
  rmSync(stage, { recursive: true, force: true });
  mkdirSync(stage);
  return release;
}

function take(lock: string): boolean {
  try {
    writeFileSync(lock, String(process.pid), { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    return false;
  }
}

/** A run that was killed leaves its lock behind. In a container, it may have had the same number as this one. */
function isHeld(lock: string): boolean {
  try {
    const pid = Number(readFileSync(lock, 'utf8'));
    return !(pid > 0) || (pid !== process.pid && process.kill(pid, 0));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
