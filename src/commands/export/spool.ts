import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { explainWriteFailure } from '../output/write-failures.js';

const MAX_IN_MEMORY = 192 * 1024 * 1024;

/** Holds the replies of a whole site. Past a bound they go to a scratch file, so that memory does not grow with the site. */
export class Spool {
  readonly #bound: number;
  #inMemory = 0;
  #file: { readonly folder: string; readonly descriptor: number; size: number } | undefined;

  constructor(bound = MAX_IN_MEMORY) {
    this.#bound = bound;
  }

  /** Gives the way to get the bytes back. */
  add(bytes: Uint8Array): () => Buffer {
    const { length } = bytes;
    if ((this.#inMemory += length) <= this.#bound) return holding(Buffer.from(bytes.buffer, bytes.byteOffset, length));
    try {
      const file = (this.#file ??= openScratchFile());
      writeFileSync(file.descriptor, bytes);
      file.size += length;
      return reading(file.descriptor, file.size - length, length);
    } catch (error) {
      throw explainWriteFailure(error, tmpdir());
    }
  }

  close(): void {
    if (!this.#file) return;
    closeSync(this.#file.descriptor);
    rmSync(this.#file.folder, { recursive: true, force: true });
  }
}

function holding(bytes: Buffer): () => Buffer {
  return () => bytes;
}

function reading(descriptor: number, start: number, length: number): () => Buffer {
  return () => {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, start));
  };
}

function openScratchFile(): { folder: string; descriptor: number; size: number } {
  const folder = mkdtempSync(join(tmpdir(), 'ssic-replies-'));
  return { folder, descriptor: openSync(join(folder, 'replies'), 'w+'), size: 0 };
}
