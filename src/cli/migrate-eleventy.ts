import { join } from 'node:path';
import { type EleventyOptions, migrateToEleventy } from '../commands/migrate/eleventy/migrate.js';
import { someOf } from '../text/words.js';
import { exitCodeFor } from './diagnostics.js';
import { sayRefusal } from './export.js';
import { withProgress } from './progress.js';
import { colours, counted, printable, say, sayDialect } from './terminal.js';

export interface EleventyFlags extends Omit<EleventyOptions, 'outDir' | 'onProgress'> {
  readonly out: string;
  readonly strict?: boolean;
}

export async function runMigrateToEleventy(site: string, { out, strict, ...options }: EleventyFlags): Promise<number> {
  const { isWritten, dialect, diagnostics, counts, flattened, conflicts } = await withProgress(
    'Converting',
    (onProgress) => migrateToEleventy(site, { ...options, outDir: out, onProgress }),
  );
  sayDialect(dialect);
  if (!isWritten) return sayRefusal(diagnostics, site, out);
  const { pages, assembled, withLayout, layouts, fragments, tasks } = counts;
  say(`${colours.green('Migrated')} to ${out}: ${counted(pages, 'page')} and ${counted(fragments, 'fragment')}.`);
  if (withLayout > 0)
    say(
      `Found ${counted(layouts, 'layout')}, for ${withLayout} of the ${assembled} pages that had directives (${Math.floor((withLayout / assembled) * 100)}%).`,
    );
  if (flattened.length > 0)
    say(
      `${colours.yellow(`Kept ${counted(flattened.length, 'page')} as finished HTML`)}, since Liquid gave other bytes: ${printable(someOf(flattened))}`,
    );
  if (tasks > 0) say(`${join(out, 'TODO.md')} lists ${counted(tasks, 'thing')} to look at.`);
  for (const name of conflicts)
    say(`${colours.yellow('Kept')} your ${printable(name)}. Merge ${printable(name)}.new into it.`);
  say(`Next, in ${out}: npm install && npm test && npm start`);
  return conflicts.length > 0 ? 1 : strict ? exitCodeFor(diagnostics, true) : 0;
}
