import { closeSync, openSync, writeSync } from 'node:fs';
import type { RequestListener } from 'node:http';
import { REPLY_SENT, visitOf } from '../../host/http.js';
import type { Forwarding } from '../../host/proxies.js';
import { hex } from '../../text/bytes.js';
import { type Visit, headerOf } from '../../runtime/core/visit.js';
import type { Reply } from '../../server/reply.js';

/** A pipe keeps a write of this size whole, so the lines of several workers do not mix. */
const BATCH_BYTES = 4096;
const FLUSH_MS = 50;
/** nginx's status for a visitor who left before the reply. */
const VISITOR_LEFT = 499;

/** A log in Apache's combined format. */
export class AccessLog {
  readonly #file: number | undefined;
  readonly #onError: (error: unknown) => void;
  #lines = '';
  #timer: NodeJS.Timeout | undefined;
  #isFailing = false;

  /** With no `path`, it goes to standard output. */
  constructor(path: string | undefined, onError: (error: unknown) => void) {
    this.#file = path === undefined ? undefined : openSync(path, 'a');
    this.#onError = onError;
    if (path === undefined) process.stdout.on('error', (error) => this.#fail(error));
  }

  around(listener: RequestListener, forwarding?: Forwarding): RequestListener {
    return (request, response) => {
      // A socket that is closed no longer knows its address.
      const [visit, time] = [visitOf(request, forwarding), new Date()];
      let size = '-';
      response.once(REPLY_SENT, ({ headers }: Reply) => {
        if (visit.method !== 'HEAD') size = headers['content-length'] ?? size;
      });
      response.once('close', () =>
        this.#add(lineOf(visit, time, response.headersSent ? response.statusCode : VISITOR_LEFT, size)),
      );
      listener(request, response);
    };
  }

  close(): void {
    this.#flush();
    if (this.#file !== undefined) closeSync(this.#file);
  }

  #add(line: string): void {
    if (this.#lines.length + line.length > BATCH_BYTES) this.#flush();
    this.#lines += line;
    this.#timer ??= setTimeout(() => this.#flush(), FLUSH_MS);
  }

  #flush(): void {
    const lines = this.#lines;
    clearTimeout(this.#timer);
    [this.#lines, this.#timer] = ['', undefined];
    if (lines === '') return;
    try {
      if (this.#file === undefined) process.stdout.write(lines);
      else writeSync(this.#file, lines);
    } catch (error) {
      this.#fail(error);
    }
  }

  /** A full disk must not stop the site, nor fill the other log. */
  #fail(error: unknown): void {
    if (!this.#isFailing) this.#onError(error);
    this.#isFailing = true;
  }
}

function lineOf(visit: Visit, time: Date, status: number, size: string): string {
  const { remoteAddress, method, target, protocol } = visit;
  const [, day, month, year, clock] = time.toUTCString().split(' ');
  const [request, referer, agent] = [
    `${method} ${target} ${protocol}`,
    headerOf(visit, 'referer') ?? '-',
    headerOf(visit, 'user-agent') ?? '-',
  ].map((text) => `"${escaped(text, /[^ -~]|["\\]/g)}"`);
  const user = escaped(userOf(visit), /[^!-~]|["\\[]/g) || '-';
  const when = `[${day}/${month}/${year}:${clock} +0000]`;
  return `${remoteAddress || '-'} - ${user} ${when} ${request} ${status} ${size} ${referer} ${agent}\n`;
}

/** The name that the visitor gave, right or wrong, as the old servers logged it. */
function userOf(visit: Visit): string {
  const [, encoded] = /^basic +(\S+)/i.exec(headerOf(visit, 'authorization') ?? '') ?? [];
  return encoded ? (/^[^:]*(?=:)/.exec(Buffer.from(encoded, 'base64').toString('latin1'))?.[0] ?? '') : '';
}

/** A visitor's text can end neither its field nor its line, and cannot drive a terminal. */
function escaped(text: string, unsafe: RegExp): string {
  return text.replace(unsafe, (byte) => (byte === '"' || byte === '\\' ? `\\${byte}` : `\\x${hex(byte)}`));
}
