import type { Storage } from '../manifest.js';

/** A binding of Workers Static Assets. */
export interface Assets {
  fetch(url: string): Promise<Response>;
}

/** The large files of a build, which lie outside its bundle. */
export function storageOf(assets: Assets | undefined): Storage {
  return {
    textOf() {
      throw new Error('this file is not text, and lies outside the bundle, where a worker cannot read it for a page.');
    },
    read(stored, { size }) {
      if (!assets) throw new Error('this file is in files/, and the worker has no binding ASSETS for that folder.');
      const url = `https://assets.invalid/${stored.split('/').slice(1).map(encodeURIComponent).join('/')}`;
      return { size, body: (start = 0, end = size - 1) => partOf(assets.fetch(url), start, end) };
    },
  };
}

/** The binding sends whole files only. */
function partOf(answer: Promise<Response>, start: number, end: number): ReadableStream<Uint8Array> {
  // workerd sends a Content-Length only for a stream of its own class.
  const { FixedLengthStream } = globalThis as {
    FixedLengthStream?: new (length: number) => TransformStream<Uint8Array, Uint8Array>;
  };
  const { readable, writable } = FixedLengthStream
    ? new FixedLengthStream(end + 1 - start)
    : new TransformStream<Uint8Array, Uint8Array>();
  const writer = writable.getWriter();
  copyPart(answer, start, end, writer).catch((error: unknown) => writer.abort(error));
  return readable;
}

async function copyPart(
  answer: Promise<Response>,
  start: number,
  end: number,
  writer: WritableStreamDefaultWriter,
): Promise<void> {
  const { ok, body, status } = await answer;
  if (!ok || !body) throw new Error(`The binding ASSETS answered with the status ${status}.`);
  let position = 0;
  for await (const chunk of body) {
    const part = chunk.subarray(Math.max(start - position, 0), end + 1 - position);
    if (part.length > 0) await writer.write(part);
    if ((position += chunk.length) > end) break;
  }
  await writer.close();
}
