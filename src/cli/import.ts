import { join, resolve } from 'node:path';
import { DumpFault } from '../commands/import/dump-reader.js';
import { type ImportOptions, importDump } from '../commands/import/import.js';
import { DATA_FOLDER } from '../host/ports/index.js';
import { counted } from '../text/words.js';
import { withProgress } from './progress.js';
import { colours, printable, say } from './terminal.js';

export type ImportFlags = Omit<ImportOptions, 'onProgress'> & { readonly site: string };

export async function runImport(file: string, flags: ImportFlags): Promise<number> {
  try {
    const { tables, encodings, warnings } = await withProgress(
      'Imported',
      (onProgress) =>
        importDump(file, {
          ...flags,
          onProgress: (done, total) => onProgress(Math.floor(done / 1e6), Math.ceil(total / 1e6)),
        }),
      { start: 'Reading the dump', unit: ' MB' },
    );
    for (const { line, message } of warnings)
      say(`${file}:${line}: ${colours.yellow('warning')}: ${printable(message)}`);
    for (const { name, rows } of tables) say(`  ${printable(name)}: ${counted(rows, 'row')}`);
    const total = tables.reduce((sum, { rows }) => sum + rows, 0);
    const text = encodings.length > 0 ? ` The text was read as ${encodings.join(' and ')}.` : '';
    say(`Imported ${counted(tables.length, 'table')} with ${counted(total, 'row')} into ${placeOf(flags)}.${text}`);
    return 0;
  } catch (error) {
    if (!(error instanceof DumpFault)) throw error;
    say(`${file}:${error.line}: ${colours.red('error')}: ${printable(error.message)}\nNothing was imported.`);
    return 1;
  }
}

/** Never the URL, which may hold a password. */
function placeOf({ site, dataDir = join(site, DATA_FOLDER), database, dbid }: ImportFlags): string {
  if (dbid !== undefined) return `the database "${dbid}"`;
  return database?.includes('://') ? 'the server' : `the site's database, with the data folder ${resolve(dataDir)}`;
}
