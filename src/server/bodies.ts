import { fromBytes } from '../text/bytes.js';
import type { Limits } from '../runtime/core/limits.js';
import { type Problem, pastLimit } from '../runtime/core/problem.js';

/** A body that was not read to its end. */
export interface Refusal {
  readonly status: number;
  readonly problem?: Problem;
}

/** An ordinary form is read however many uploads are under way. */
const ALWAYS_READ = 64 * 1024;

/** Reads the bodies of a site's requests. Each is bounded, and so are all that are arriving at one time. */
export class BodyReader {
  readonly #limit: number;
  readonly #limitForAll: number;
  readonly #onChunk: () => void;
  #arriving = 0;

  constructor({ bodyBytes, memoryBytes }: Limits, onChunk: () => void) {
    this.#limit = bodyBytes;
    this.#limitForAll = Math.max(memoryBytes / 2, bodyBytes * 2);
    this.#onChunk = onChunk;
  }

  /** Nothing, if a body of this length is allowed. */
  refusalOf(length: number): Refusal | undefined {
    return length > this.#limit
      ? { status: 413, problem: pastLimit('bodyBytes', this.#limit, "bytes in a request's body") }
      : undefined;
  }

  /** As byte text. */
  async read(chunks: AsyncIterable<Uint8Array> | null): Promise<string | Refusal> {
    // One buffer, as a list of chunks costs far more than their bytes when they come one byte at a time.
    let [buffer, length] = [new Uint8Array(), 0];
    try {
      for await (const chunk of chunks ?? []) {
        this.#onChunk();
        const needed = length + chunk.length;
        const refusal = this.refusalOf(needed);
        if (refusal) return refusal;
        if (needed > buffer.length) {
          const size = Math.min(Math.max(needed, buffer.length * 2), this.#limit);
          if (needed > ALWAYS_READ && this.#arriving + size - buffer.length > this.#limitForAll) return this.#busy();
          const larger = new Uint8Array(size);
          larger.set(buffer);
          this.#arriving += size - buffer.length;
          buffer = larger;
        }
        buffer.set(chunk, length);
        length = needed;
      }
      return fromBytes(buffer.subarray(0, length));
    } catch {
      // The visitor has left, which is no fault of the site's.
      return { status: 400 };
    } finally {
      this.#arriving -= buffer.length;
    }
  }

  #busy(): Refusal {
    return { status: 503, problem: pastLimit('memoryBytes', this.#limitForAll, 'bytes in all uploads under way') };
  }
}
