import { type RequestListener, Server as HttpServer, type ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

interface Traffic {
  /** The latest. Nothing, once a sweep has found it sent. */
  response?: ServerResponse;
  /** Read and written, at the last sweep. */
  bytes: number;
}

/** For the head of a request, and for all of it. */
const [HEADERS_MS, REQUEST_MS] = [60_000, 300_000];
/** No shorter than nginx and the usual load balancers keep a connection, so that they never send into one that is closing. */
const SILENCE_MS = 60_000;
const SWEEP_MS = 5000;
const DRAIN_STEP_MS = 25;
/** How long a stop leaves idle connections open, as a request may be on its way. */
const LAST_CALL_MS = 250;

/** Speaks HTTP on sockets that something else has accepted, in this process or in another. */
export class Connections {
  readonly #http: HttpServer;
  readonly #open = new Map<Socket, Traffic>();
  readonly #sweeper = setInterval(() => this.#sweep(), SWEEP_MS).unref();
  #isDraining = false;

  constructor(listener: RequestListener) {
    // Node's own watch on idle connections makes a timer for each request, and misses a visitor who stops reading.
    const timeouts = { keepAliveTimeout: 0, headersTimeout: HEADERS_MS, requestTimeout: REQUEST_MS };
    this.#http = new HttpServer(timeouts, (request, response) => {
      const traffic = this.#open.get(request.socket);
      if (traffic) traffic.response = response;
      if (request.socket.timeout) request.socket.setTimeout(0);
      if (this.#isDraining) response.shouldKeepAlive = false;
      listener(request, response);
    });
    // Node starts to watch those times, and which connections are idle, at this event.
    this.#http.emit('listening');
  }

  accept(socket: Socket): void {
    this.#open.set(socket, { response: undefined, bytes: 0 });
    socket.once('close', () => this.#open.delete(socket));
    socket.allowHalfOpen = true;
    this.#http.emit('connection', socket);
    socket.resume();
  }

  /** Closes each connection as soon as it has no request in flight, and after `graceMs` all the rest. */
  async drain(graceMs: number): Promise<void> {
    const start = performance.now();
    this.#isDraining = true;
    while (this.#open.size > 0 && performance.now() - start < graceMs) {
      await sleep(DRAIN_STEP_MS);
      if (performance.now() - start < LAST_CALL_MS) continue;
      const sockets = [...this.#open.keys()];
      // Node calls a connection idle once its reply is handed over, even if a slow visitor has not received it yet.
      if (sockets.every(({ writableLength }) => writableLength === 0)) this.#http.closeIdleConnections();
      // Nor does it count one that was never used, of which browsers open some.
      for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
    }
    for (const socket of this.#open.keys()) socket.destroy();
    clearInterval(this.#sweeper);
    this.#http.close();
  }

  /** Gives each quiet connection a timeout, at which Node closes it, unless it is we who keep the visitor waiting. */
  #sweep(): void {
    for (const [socket, traffic] of this.#open) {
      const bytes = socket.bytesRead + socket.bytesWritten;
      if (traffic.response?.writableFinished) traffic.response = undefined;
      const isOurTurn = traffic.response?.req.complete && socket.writableLength === 0;
      const timeout = bytes === traffic.bytes && !isOurTurn ? SILENCE_MS : 0;
      if (timeout !== (socket.timeout ?? 0)) socket.setTimeout(timeout);
      traffic.bytes = bytes;
    }
  }
}
