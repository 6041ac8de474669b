import { join } from 'node:path';
import { DATA_FOLDER, openPorts } from '../../host/ports/index.js';
import { readConfig } from '../../project/config/config.js';
import { UsageError } from '../../project/usage-error.js';
import type { PortSettings } from '../../runtime/ports/ports.js';
import type { RunOptions } from '../../server/api.js';
import type { Destination, Reading } from './destination.js';
import { openDump } from './dump-file.js';
import { DumpFault, readDump } from './dump-reader.js';
import { intoMysql } from './into-mysql.js';
import { intoTranslated } from './into-translated.js';
import { Loader } from './loader.js';

export interface ImportOptions extends Pick<RunOptions, 'dataDir' | 'database'> {
  /** The folder whose config and data folder are meant. */
  readonly site?: string;
  /** One of the config's `ports.databases`, in place of the site's own. */
  readonly dbid?: string;
  readonly replace?: boolean;
  readonly encoding?: string;
  /** In bytes of the file. */
  readonly onProgress?: (done: number, total: number) => void;
}

export interface ImportReport {
  readonly tables: readonly { readonly name: string; readonly rows: number }[];
  readonly encodings: readonly string[];
  readonly warnings: readonly { readonly line: number; readonly message: string }[];
}

/** Loads a mysqldump, whole or not at all. A fault of the dump is a `DumpFault`. */
export async function importDump(file: string, options: ImportOptions = {}): Promise<ImportReport> {
  const { site = '.', dataDir = join(site, DATA_FOLDER), dbid } = options;
  const config = readConfig(site);
  if (dbid !== undefined && !Object.hasOwn(config.ports?.databases ?? {}, dbid))
    throw new UsageError(`The config names no database "${dbid}".`);
  return loadDump(file, { ...options, dataDir, databases: config.ports?.databases, timeZone: config.timeZone });
}

/** The same, where no config has a say. */
export async function loadDump(
  file: string,
  options: Omit<ImportOptions, 'site'> & Pick<PortSettings, 'databases'> & { timeZone?: string },
): Promise<ImportReport> {
  const { dataDir, database, databases, dbid, timeZone } = options;
  const dump = await openDump(file, options.encoding, options.onProgress);
  const ports = openPorts({ dataDir, database, databases });
  const warnings: { line: number; message: string }[] = [];
  let [destination, loader]: [Destination?, Loader?] = [];
  const reading: Reading = {
    decode: (bytes) => dump.decode(bytes),
    timeZone,
    warn: (message) => warnings.push({ line: loader?.line ?? 0, message }),
  };
  try {
    const connection = await ports.sql.connect(dbid);
    destination = await (connection.engine === 'mysql' ? intoMysql : intoTranslated)(connection, reading);
    loader = new Loader(destination, reading, options.replace ?? false);
    for await (const part of readDump(dump.chunks)) await loader.load(part);
    await loader.flush();
    if (loader.tables.length === 0)
      throw new DumpFault(1, 'The file makes no table. It must be the output of mysqldump.');
    await destination.commit();
    return {
      tables: loader.tables.map(({ name, rows }) => ({ name, rows })),
      encodings: [...dump.encodings],
      warnings,
    };
  } catch (error) {
    await destination?.abandon();
    throw error;
  } finally {
    await ports.close();
  }
}
