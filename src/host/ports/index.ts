import { resolve } from 'node:path';
import type { PortSettings, Ports } from '../../runtime/ports/ports.js';
import { folderPort, temporaryFile } from './files.js';
import { mailPort } from './mail.js';
import { network } from './network.js';
import { runProgram } from './programs.js';
import { sqlPort } from './sql.js';

/** Its name starts with a dot, so no site serves it. */
export const DATA_FOLDER = '.ssic-data';

export interface PortOptions extends PortSettings, Pick<Ports, 'batchAdmin' | 'terminal'> {
  /** Holds SQLite files, the outbox and granted folders. It is made at first use. */
  readonly dataDir?: string;
  /** A URL, for every database that `databases` does not name. */
  readonly database?: string;
  /** How much memory SQLite may use for a statement. Unless given, there is no limit. */
  readonly memoryBytes?: number;
}

/** The ports on Node. Nothing is loaded, made or connected until a page needs it. */
export function openPorts({
  dataDir = DATA_FOLDER,
  database,
  databases,
  mail,
  charset,
  memoryBytes,
  batchAdmin,
  terminal,
}: PortOptions = {}): Ports {
  const folder = resolve(dataDir);
  const { close, ...sql } = sqlPort(folder, databases ?? {}, database, { charset, memoryBytes });
  return {
    folder: (path) => folderPort(resolve(folder, path)),
    temporaryFile,
    sql,
    mail: mailPort(folder, mail ?? {}),
    network,
    runProgram,
    batchAdmin,
    terminal,
    close,
  };
}
