import { join } from 'node:path';
import { canFormat } from '../commands/migrate/format.js';
import { type MigrateOptions, migrate } from '../commands/migrate/migrate.js';
import { exitCodeFor, sayDiagnostics } from './diagnostics.js';
import { colours, counted, printable, say, sayDialect } from './terminal.js';

export interface MigrateFlags extends Omit<MigrateOptions, 'outDir'> {
  readonly out: string;
  readonly mask?: string[];
  readonly strict?: boolean;
}

const MAX_NAMED = 5;
const STAGES = {
  converting: 'Converting the templates',
  checking: 'Checking the types',
  recording: 'Recording the golden files',
};

export async function runMigrate(
  site: string,
  { out, mask: masks, strict, ...options }: MigrateFlags,
): Promise<number> {
  const { diagnostics, dialect, tasks, fallbacks, differing, conflicts, counts } = await migrate(site, {
    ...options,
    masks,
    outDir: out,
    onStage: (stage) => say(colours.dim(STAGES[stage])),
  });
  sayDialect(dialect);
  // The rest is in the list of hand work.
  sayDiagnostics(
    diagnostics.filter((each) => each.code === 'skipped-file' || exitCodeFor([each], strict) > 0),
    site,
  );
  say(
    `${colours.green('Migrated')} to ${out}: ${counted(counts.modules, 'module')} and ${counted(counts.responses, 'golden file')}.`,
  );
  const exact = new Set(fallbacks.map(({ module }) => module)).size;
  const ours = new Set(fallbacks.filter(({ isOurFault }) => isOurFault).map(({ module }) => module)).size;
  if (exact > 0)
    say(`Code in the exact form remains in ${counted(exact, 'module')}: ${join(out, 'TODO.md')} says why.`);
  if (ours > 0)
    say(`${colours.yellow('A fault of ssic')} is the cause in ${counted(ours, 'module')}. Please report it.`);
  for (const name of differing.slice(0, MAX_NAMED))
    say(`${colours.red('Differs')}: the project does not answer ${printable(name)} as the templates did.`);
  if (tasks.length > 0) say(`Hand work remains in ${counted(tasks.length, 'place')}: see ${join(out, 'TODO.md')}.`);
  for (const name of conflicts)
    say(`${colours.yellow('Kept')} your ${printable(name)}. Merge ${printable(name)}.new into it.`);
  if (!(await canFormat()))
    say('The code is not laid out, since ssic was installed without its optional packages. Run Prettier on it.');
  say(`Next, in ${out}: npm install && npm test`);
  return conflicts.length + differing.length > 0 ? 1 : exitCodeFor(diagnostics, strict);
}
