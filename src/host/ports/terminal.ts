import { readSync, writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { fromUnicode, toBytes } from '../../text/bytes.js';
import type { Terminal } from '../../runtime/ports/ports.js';

/** The process's own streams. It writes at once, since a program in a loop gives Node no turn to drain a buffer. */
export function processTerminal(args: readonly string[]): Terminal {
  const { USER, USERNAME, LOGNAME } = process.env;
  return {
    user: fromUnicode(USER ?? USERNAME ?? LOGNAME ?? ''),
    arguments: fromUnicode(args.join(' ')),
    isLive: isatty(1),
    write: (text) => send(1, text),
    writeError: (text) => send(2, text),
    beep: () => send(2, isatty(2) ? '\x07' : ''),
    ask(prompt) {
      if (!isatty(0)) return undefined;
      send(2, prompt);
      const line = Buffer.alloc(256);
      const length = patiently(() => readSync(0, line));
      return length > 0 ? line.toString('latin1', 0, length) : undefined;
    },
  };
}

function send(descriptor: number, text: string): void {
  const bytes = toBytes(text);
  for (let done = 0; done < bytes.length;) done += patiently(() => writeSync(descriptor, bytes, done));
}

function patiently(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // A reader such as `head` has seen enough.
      if (code === 'EPIPE') process.exit(0);
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}
