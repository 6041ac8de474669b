import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { ReadableStream } from 'node:stream/web';
import { splitQuery } from '../text/urls.js';
import type { Visit } from '../runtime/core/visit.js';
import type { Diagnostic } from '../server/api.js';
import { type Reply, statusReply } from '../server/reply.js';
import type { Server } from '../server/server.js';
import { compressed } from './compression.js';
import { type Forwarding, plainAddress } from './proxies.js';

export interface Observer {
  readonly onDiagnostics: (diagnostics: readonly Diagnostic[]) => void;
  readonly onError: (error: unknown) => void;
}

export interface ListenerOptions extends Observer {
  readonly forwarding?: Forwarding;
}

/** An event of a response, with the `Reply`. Node does not keep the headers that it is given all at once. */
export const REPLY_SENT = 'ssic:reply';

const LINGER_MS = 2000;

/** Serves a site through `node:http`. A page that does not wait is sent without a promise, a `Request` or a `Response`. */
export function listenerFor(
  current: () => Server,
  { onDiagnostics, onError, forwarding }: ListenerOptions,
): RequestListener {
  function send(response: ServerResponse, reply: Reply): void {
    if (reply.diagnostics.length > 0) onDiagnostics(reply.diagnostics);
    sendReply(response, reply);
  }

  function fail(response: ServerResponse, error: unknown): void {
    onError(error);
    if (response.headersSent) response.destroy();
    else send(response, statusReply(500));
  }

  return (request, response) => {
    try {
      const reply = answerRequest(current(), request, forwarding);
      if (reply instanceof Promise)
        reply.then((ready) => send(response, ready)).catch((error: unknown) => fail(response, error));
      else send(response, reply);
    } catch (error) {
      fail(response, error);
    }
  };
}

export function answerRequest(
  server: Server,
  request: IncomingMessage,
  forwarding?: Forwarding,
): Reply | Promise<Reply> {
  const visit = visitOf(request, forwarding);
  // Leaving the body unread must not close the socket before the refusal is sent.
  return request.method === 'POST'
    ? server.answerPost(visit, request.iterator({ destroyOnReturn: false }))
    : server.answer(visit);
}

export function sendReply(response: ServerResponse, plain: Reply): void {
  const reply = compressed(plain, response.req.headers['accept-encoding']);
  const { status, headers, body, cookies } = reply;
  response.emit(REPLY_SENT, reply);
  response.writeHead(status, cookies ? { ...headers, 'set-cookie': [...cookies] } : headers);
  if (typeof body !== 'function') {
    response.write(body, 'latin1');
    if (headers.connection === 'close' && !response.req.complete) return endAfterUpload(response);
    // `write` holds its data back until the next tick, and `end` would add an empty piece to it, which costs more than this.
    response.socket?.uncork();
    response.end();
  } else if (response.req.method === 'HEAD') response.end();
  // A failure here is a visitor who left, or a file that vanished. Either way the connection is closed.
  else pipeline(Readable.fromWeb(body() as ReadableStream), response).catch(() => {});
}

/** Node gives the parts of a request as byte text already, and keeps a socket's addresses once it has them. */
export function visitOf(request: IncomingMessage, forwarding?: Forwarding): Visit {
  const { method = 'GET', url = '/', httpVersion, headers, socket } = request;
  const target = url.startsWith('/') ? url : url.replace(/^https?:\/\/[^/?]*\/?/i, '/');
  const visit = {
    method,
    scheme: 'encrypted' in socket ? 'https' : 'http',
    protocol: `HTTP/${httpVersion}`,
    target,
    query: splitQuery(target).query,
    headers,
    remoteAddress: plainAddress(socket.remoteAddress),
    remotePort: String(socket.remotePort ?? 0),
    localAddress: plainAddress(socket.localAddress),
    takesText: true,
  };
  return forwarding ? forwarding(visit, request) : visit;
}

/** Closing a socket that has unread data resets it, and a visitor who is still sending would never see the refusal. */
function endAfterUpload(response: ServerResponse): void {
  const timer = setTimeout(() => response.end(), LINGER_MS);
  response.once('close', () => clearTimeout(timer));
  response.req.once('end', () => response.end()).resume();
}
