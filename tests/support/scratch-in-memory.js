import { statfsSync } from 'node:fs';

const MEMORY = '/dev/shm';
const ROOM = 4 * 2 ** 30;

/** Vitest's global setup. The tests make thousands of folders and sync many files, which is far quicker in memory. */
export function setup() {
  if (process.platform !== 'linux' || process.env.TMPDIR) return;
  try {
    const { bavail, bsize } = statfsSync(MEMORY);
    if (bavail * bsize > ROOM) process.env.TMPDIR = MEMORY;
  } catch {
    // Then the usual folder serves.
  }
}
