// What `ssic/ports` is in a build for workerd, which has no disk and runs no programs.
import { PortError } from '../../runtime/ports/port-error.js';
import type { Ports } from '../../runtime/ports/ports.js';
import type { RunOptions } from '../../server/api.js';

/** Each port fails as it would on Node when it is denied, so a page can handle that. */
export function openPorts({ batchAdmin }: RunOptions = {}): Ports {
  const lacking = (what: string) => (): never => {
    throw new PortError('denied', `A worker has no ${what}. This page needs a build for Node.`);
  };
  const lackingLater = (what: string) => (): Promise<never> => Promise.resolve().then(lacking(what));
  const [files, sql, sockets] = [lacking('files to open'), lackingLater('database or store'), lackingLater('sockets')];
  return {
    folder: () => ({ open: files, copy: files }),
    sql: { connect: sql, scratch: sql },
    mail: { send: lackingLater('mail') },
    network: { check: sockets, connect: sockets, listen: sockets },
    runProgram: lackingLater('programs'),
    batchAdmin,
    close: () => Promise.resolve(),
  };
}
