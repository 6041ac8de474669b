import type { Storage } from '../manifest.js';

/** A binding of Workers Static Assets. */
export interface Assets {
  fetch(url: string): Promise<Response>;
}

/** The large files of a build, which lie outside its bundle. */
export function storageOf(assets: Assets | undefined): Storage {
  return {
    textOf() {
      throw new Error('a worker can include a large file that is not text only by a constant path.');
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
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  let position = 0;
  return new ReadableStream({
    async start() {
      const { ok, body, status } = await answer;
      if (!ok || !body) throw new Error(`The binding ASSETS answered with the status ${status}.`);
      reader = body.getReader();
    },
    async pull(controller) {
      for (let chunk = await reader?.read(); chunk?.value; chunk = await reader?.read()) {
        const part = chunk.value.subarray(Math.max(start - position, 0), end + 1 - position);
        position += chunk.value.length;
        if (part.length > 0) controller.enqueue(part);
        if (position > end) break;
        if (part.length > 0) return;
      }
      controller.close();
      await reader?.cancel();
    },
    cancel: (reason) => reader?.cancel(reason),
  });
}
