import { type RequestListener, Server as HttpServer } from 'node:http';
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

/** Longer than nginx and the usual load balancers keep a connection, so that they never send into one that is closing. */
const KEEP_ALIVE_MS = 65_000;
/** For the head of a request, and for all of it. */
const [HEADERS_MS, REQUEST_MS] = [60_000, 300_000];
const SWEEP_MS = 25;
/** How long a stop leaves idle connections open, as a request may be on its way. */
const LAST_CALL_MS = 250;

/** Speaks HTTP on sockets that something else has accepted, in this process or in another. */
export class Connections {
  readonly #http: HttpServer;
  readonly #sockets = new Set<Socket>();

  constructor(listener: RequestListener) {
    const timeouts = { keepAliveTimeout: KEEP_ALIVE_MS, headersTimeout: HEADERS_MS, requestTimeout: REQUEST_MS };
    this.#http = new HttpServer(timeouts, listener);
    // Node starts to watch those times, and which connections are idle, at this event.
    this.#http.emit('listening');
  }

  accept(socket: Socket): void {
    this.#sockets.add(socket);
    socket.once('close', () => this.#sockets.delete(socket));
    socket.allowHalfOpen = true;
    this.#http.emit('connection', socket);
    socket.resume();
  }

  /** Closes each connection as soon as it has no request in flight, and after `graceMs` all the rest. */
  async drain(graceMs: number): Promise<void> {
    const start = performance.now();
    this.#http.prependListener('request', (_, response) => (response.shouldKeepAlive = false));
    while (this.#sockets.size > 0 && performance.now() - start < graceMs) {
      await sleep(SWEEP_MS);
      if (performance.now() - start < LAST_CALL_MS) continue;
      const sockets = [...this.#sockets];
      // Node calls a connection idle once its reply is handed over, even if a slow visitor has not received it yet.
      if (sockets.every(({ writableLength }) => writableLength === 0)) this.#http.closeIdleConnections();
      // Nor does it count one that was never used, of which browsers open some.
      for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
    }
    for (const socket of this.#sockets) socket.destroy();
    this.#http.close();
  }
}
