import { type PathLike, createReadStream, readFileSync, statSync } from 'node:fs';
import { Readable } from 'node:stream';
import type { Store } from '../server/server.js';

/** Above this a file is streamed. Below it, one read is cheaper than a stream. */
const MAX_READ_AT_ONCE = 256 * 1024;

export function readForReply(path: PathLike): ReturnType<Store['read']> {
  const { size } = statSync(path);
  if (size > MAX_READ_AT_ONCE) {
    return {
      size,
      body: (start = 0, end = size - 1) =>
        Readable.toWeb(createReadStream(path, { start, end })) as ReadableStream<Uint8Array>,
    };
  }
  const body = readFileSync(path);
  return { size: body.length, body };
}
