import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { ReadableStream } from 'node:stream/web';
import { splitQuery } from '../runtime/urls.js';
import type { Visit } from '../runtime/visit.js';
import type { Diagnostic } from '../server/api.js';
import { type Reply, statusReply } from '../server/reply.js';

export interface Observer {
  readonly onDiagnostics: (diagnostics: readonly Diagnostic[]) => void;
  readonly onError: (error: unknown) => void;
}

/** Serves a site through `node:http`. A page that does not wait is sent without a promise, a `Request` or a `Response`. */
export function listenerFor(
  answer: (visit: Visit) => Reply | Promise<Reply>,
  { onDiagnostics, onError }: Observer,
): RequestListener {
  function send(response: ServerResponse, { status, headers, body, diagnostics }: Reply): void {
    if (diagnostics.length > 0) onDiagnostics(diagnostics);
    response.writeHead(status, headers);
    if (typeof body !== 'function') response.end(body);
    else if (response.req.method === 'HEAD') response.end();
    // A failure here is a visitor who left, or a file that vanished. Either way the connection is closed.
    else pipeline(Readable.fromWeb(body() as ReadableStream), response).catch(() => {});
  }

  function fail(response: ServerResponse, error: unknown): void {
    onError(error);
    if (response.headersSent) response.destroy();
    else send(response, statusReply(500));
  }

  return (request, response) => {
    try {
      const reply = answer(new NodeVisit(request));
      if (reply instanceof Promise)
        reply.then((ready) => send(response, ready)).catch((error: unknown) => fail(response, error));
      else send(response, reply);
    } catch (error) {
      fail(response, error);
    }
  };
}

/** Most pages ask nothing of the request, so its parts are read on demand. Node gives them as byte text already. */
class NodeVisit implements Visit {
  readonly scheme = 'http';
  readonly method: string;
  readonly target: string;
  readonly #request: IncomingMessage;

  constructor(request: IncomingMessage) {
    const { method = 'GET', url = '/' } = request;
    this.#request = request;
    this.method = method;
    this.target = url.startsWith('/') ? url : url.replace(/^https?:\/\/[^/?]*\/?/i, '/');
  }

  get query(): string | undefined {
    return splitQuery(this.target).query;
  }

  get protocol(): string {
    return `HTTP/${this.#request.httpVersion}`;
  }

  get headers(): Visit['headers'] {
    return this.#request.headers;
  }

  get remoteAddress(): string {
    return plainAddress(this.#request.socket.remoteAddress);
  }

  get remotePort(): string {
    return String(this.#request.socket.remotePort ?? 0);
  }

  get localAddress(): string {
    return plainAddress(this.#request.socket.localAddress);
  }
}

function plainAddress(address = ''): string {
  return address.replace(/^::ffff:(?=\d+\.)/, '');
}
