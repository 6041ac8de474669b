import { once } from 'node:events';
import { type AddressInfo, type Socket, createServer } from 'node:net';
import { UsageError } from '../../project/usage-error.js';

export interface Address {
  readonly port: number;
  readonly host: string;
}

/** What takes a port's connections: a site in this process, or workers. */
export interface Acceptor {
  /** The socket is paused. */
  accept(socket: Socket): void;
  /** Lets the requests in flight finish. */
  close(): Promise<void>;
}

export interface Serving extends Pick<Acceptor, 'close'> {
  readonly url: string;
}

/** Opens a port for `acceptor`, which it closes if that fails. */
export async function listen({ port, host }: Address, acceptor: Acceptor): Promise<Serving> {
  const server = createServer({ pauseOnConnect: true, noDelay: true }, (socket) => acceptor.accept(socket));
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    await acceptor.close();
    const { code } = error as NodeJS.ErrnoException;
    const reason = code === 'EADDRINUSE' ? 'it is in use. Choose another with --port' : code;
    throw new UsageError(`Cannot listen on port ${port} of ${host}: ${reason}.`);
  }
  // One connection that cannot be accepted, for want of descriptors, is no reason to drop the others.
  server.on('error', () => {});
  const { address, port: actualPort } = server.address() as AddressInfo;
  return {
    url: `http://${address.includes(':') ? `[${address}]` : address}:${actualPort}/`,
    close() {
      server.close();
      return acceptor.close();
    },
  };
}
