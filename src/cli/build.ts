import { join } from 'node:path';
import yoctoSpinner from 'yocto-spinner';
import { type Progress, build } from '../site/build.js';
import type { CompileOptions } from '../site/project.js';
import { exitCodeFor, sayDiagnostics } from './diagnostics.js';
import { colours, counted, say, sayDialect } from './terminal.js';

export interface BuildFlags extends CompileOptions {
  readonly out: string;
  readonly strict?: boolean;
}

/** Where there is no terminal to redraw, a line at this interval shows that the build is alive. */
const LOG_INTERVAL_MS = 2000;

export async function runBuild(site: string, { out, strict, ...options }: BuildFlags): Promise<number> {
  const started = performance.now();
  const spinner = process.stderr.isTTY ? yoctoSpinner({ text: 'Reading the site' }).start() : undefined;
  let logged = started;

  function onProgress({ stage, done, total }: Progress): void {
    const text = stage === 'compiling' ? `Compiling ${done} of ${total}` : `Bundling ${counted(total, 'module')}`;
    if (spinner) {
      if (done % 25 === 0 || done === total) spinner.text = text;
    } else if (performance.now() - logged > LOG_INTERVAL_MS) {
      logged = performance.now();
      say(text);
    }
  }

  const { diagnostics, dialect, counts } = await build(site, { ...options, outDir: out, onProgress }).finally(() =>
    spinner?.stop(),
  );
  sayDialect(dialect);
  sayDiagnostics(diagnostics, site);
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  say(
    `${colours.green('Built')} ${join(out, 'index.mjs')} from ${counted(counts.templates, 'template')} and ${counted(counts.assets, 'other file')} in ${seconds} s.`,
  );
  if (counts.programs > 0) say(`Left out: ${counted(counts.programs, 'program')}, which ssic neither runs nor serves.`);
  if (diagnostics.length > 0)
    say(`Found ${counted(errors, 'error')} and ${counted(diagnostics.length - errors, 'warning')}.`);
  return exitCodeFor(diagnostics, strict);
}
