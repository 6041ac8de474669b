import { join } from 'node:path';
import { type BuildOptions, build } from '../commands/build/build.js';
import { exitCodeFor, sayDiagnostics } from './diagnostics.js';
import { withProgress } from './progress.js';
import { colours, counted, say, sayDialect } from './terminal.js';

export interface BuildFlags extends Omit<BuildOptions, 'outDir' | 'onProgress'> {
  readonly out: string;
  readonly strict?: boolean;
}

export async function runBuild(site: string, { out, strict, ...options }: BuildFlags): Promise<number> {
  const started = performance.now();
  const { diagnostics, dialect, counts } = await withProgress('Compiling', (onProgress) =>
    build(site, { ...options, outDir: out, onProgress: ({ done, total }) => onProgress(done, total) }),
  );
  sayDialect(dialect);
  sayDiagnostics(diagnostics, site);
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  say(
    `${colours.green('Built')} ${join(out, 'index.mjs')} from ${counted(counts.templates, 'template')} and ${counted(counts.assets, 'other file')} in ${seconds} s.`,
  );
  if (counts.reused) say(`Unchanged since the last build: ${counted(counts.reused, 'module')}.`);
  if (counts.programs > 0) say(`Left out: ${counted(counts.programs, 'program')}, which ssic neither runs nor serves.`);
  if (diagnostics.length > 0)
    say(`Found ${counted(errors, 'error')} and ${counted(diagnostics.length - errors, 'warning')}.`);
  return exitCodeFor(diagnostics, strict);
}
