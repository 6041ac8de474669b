import { once } from 'node:events';
import { type RequestListener, createServer } from 'node:http';
import { type AddressInfo, Server, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { UsageError } from '../../project/usage-error.js';

export interface Address {
  readonly port: number;
  readonly host: string;
}

/** What answers a port's requests. */
export interface Service {
  readonly listener: RequestListener;
  /** Ends the responses that would otherwise stay open. */
  readonly hangUp?: (() => void) | undefined;
  readonly close: () => Promise<void>;
}

export interface Serving {
  readonly url: string;
  /** Lets the requests in flight finish. */
  close(): Promise<void>;
}

/** Longer than nginx and the usual load balancers keep a connection, so that they never send into one that is closing. */
const KEEP_ALIVE_MS = 65_000;
/** For a visitor who stops reading, whom none of Node's default timeouts catches. */
const SILENCE_MS = 300_000;
const DRAIN_STEP_MS = 25;
/** How long a stop leaves idle connections open, as a request may be on its way. */
const LAST_CALL_MS = 250;

/** Opens a port for `service`, which it closes if that fails. At the end, requests in flight get `grace` seconds. */
export async function listen(service: Service, { grace, ...address }: Address & { grace: number }): Promise<Serving> {
  const sockets = new Set<Socket>();
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, (request, response) => {
    if (!server.listening) response.shouldKeepAlive = false;
    service.listener(request, response);
  }).setTimeout(SILENCE_MS);
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  try {
    await bind(server, address);
  } catch (error) {
    await service.close();
    throw error;
  }
  // One connection that cannot be accepted, for want of descriptors, is no reason to drop the others.
  server.on('error', () => {});

  async function close(): Promise<void> {
    const start = performance.now();
    // The HTTP server's own `close` would cut off a reply that a slow visitor has not received yet, as it calls that idle.
    Server.prototype.close.call(server);
    service.hangUp?.();
    while (sockets.size > 0 && performance.now() - start < grace * 1000) {
      await sleep(DRAIN_STEP_MS);
      if (performance.now() - start < LAST_CALL_MS) continue;
      if ([...sockets].every(({ writableLength }) => writableLength === 0)) server.closeIdleConnections();
      // Browsers open some connections that they never use, and those do not count as idle.
      for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
    }
    server.closeAllConnections();
    await service.close();
  }

  const { address: host, port } = server.address() as AddressInfo;
  return { url: `http://${host.includes(':') ? `[${host}]` : host}:${port}/`, close };
}

/** Workers need the number beforehand, so that one which starts later listens where the first ones did. */
export async function freePort(host: string): Promise<number> {
  const server = new Server();
  await bind(server, { host, port: 0 });
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

async function bind(server: Server, { port, host }: Address): Promise<void> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const reason = code === 'EADDRINUSE' ? 'it is in use. Choose another with --port' : code;
    throw new UsageError(`Cannot listen on port ${port} of ${host}: ${reason}.`);
  }
}
