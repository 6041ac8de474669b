import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { type Socket, connect, createServer, isIP } from 'node:net';
import type { NetworkPort, Stream } from '../../runtime/ports/network.js';
import { PortError } from '../../runtime/ports/port-error.js';

const MAX_BACKLOG = 64;

export const network: NetworkPort = {
  check: resolveAllowed,

  async connect(host, port, allowed, patience) {
    const socket = connect({ host: await resolveAllowed(host, port, allowed), port, allowHalfOpen: true });
    const stream = streamOf(socket);
    try {
      await within(patience, (signal) => once(socket, 'connect', { signal }));
      return stream;
    } catch (error) {
      socket.destroy();
      throw error;
    }
  },

  async listen(host, port, allowed) {
    const waiting: Stream[] = [];
    const server = createServer({ allowHalfOpen: true }, (socket) =>
      waiting.length < MAX_BACKLOG ? waiting.push(streamOf(socket)) : socket.destroy(),
    );
    server.listen(port, await resolveAllowed(host, port, allowed));
    await within(1000, (signal) => once(server, 'listening', { signal }));
    server.on('error', () => {});
    return {
      async accept(patience) {
        if (waiting.length === 0) await within(patience, (signal) => once(server, 'connection', { signal }));
        return waiting.shift() as Stream;
      },
      close() {
        server.close();
        for (const stream of waiting.splice(0)) stream.close();
      },
    };
  },
};

/**
 * The address to use, so that a name cannot resolve differently a second time. A name that is not listed is looked up
 * only if an address with that port is, and must resolve to it.
 */
async function resolveAllowed(host: string, port: number, allowed: readonly string[]): Promise<string> {
  const hosts = allowed
    .filter((entry) => entry.endsWith(`:${port}`))
    .map((entry) => entry.replace(/^\[|\]?:\d+$/g, '').toLowerCase());
  const isListed = hosts.includes(host.toLowerCase());
  if (isListed || (host !== '' && !isIP(host) && hosts.some((each) => isIP(each)))) {
    const addresses = await lookup(host, { all: true }).catch(() => []);
    const found = addresses.find(({ address }) => isListed || hosts.includes(address));
    if (found) return found.address;
    if (isListed) throw new PortError('missing', `The host ${host} is not known.`);
  }
  throw new PortError('denied', `The config does not allow the address ${host}:${port}.`);
}

function streamOf(socket: Socket): Stream {
  // A failure is reported by the next read or write.
  socket.on('error', () => {});
  return {
    read: (most, patience) =>
      within(patience, async (signal) => {
        for (;;) {
          if (socket.errored) throw socket.errored;
          const bytes = socket.read(Math.min(most, socket.readableLength) || undefined) as Buffer | null;
          if (bytes || socket.readableEnded || socket.destroyed) return bytes ?? new Uint8Array();
          await Promise.race(['readable', 'end'].map((event) => once(socket, event, { signal })));
        }
      }),
    write: (bytes, patience) =>
      within(
        patience,
        (signal) =>
          new Promise<void>((resolve, reject) => {
            signal.addEventListener('abort', reject);
            socket.write(bytes, (error) => (error ? reject(error) : resolve()));
          }),
      ),
    close: () => socket.destroySoon(),
  };
}

async function within<Result>(milliseconds: number, wait: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), milliseconds);
  try {
    return await wait(controller.signal);
  } catch (cause) {
    throw new PortError(
      'failed',
      controller.signal.aborted ? 'The other end took too long.' : (cause as Error).message,
      { cause },
    );
  } finally {
    clearTimeout(timer);
    controller.abort();
  }
}
