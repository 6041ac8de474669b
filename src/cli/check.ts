import { basename, resolve } from 'node:path';
import picocolors from 'picocolors';
import { checkSite } from '../commands/check/check.js';
import { replaceFile } from '../commands/output/staging.js';
import type { CompileOptions } from '../project/project.js';
import { UsageError } from '../project/usage-error.js';
import { htmlOf } from '../commands/check/report/html-report.js';
import { MAX_RESULTS, sarifOf } from '../commands/check/report/sarif.js';
import { isGuess } from '../commands/check/report/summary.js';
import { textOf } from '../commands/check/report/text-report.js';
import { withProgress } from './progress.js';
import { counted, say } from './terminal.js';

export interface CheckFlags extends CompileOptions {
  readonly format: 'text' | 'json' | 'sarif' | 'html';
  readonly out?: string;
  readonly all?: boolean;
  readonly fix?: boolean;
  readonly dryRun?: boolean;
  readonly strict?: boolean;
}

export async function runCheck(site: string, flags: CheckFlags): Promise<number> {
  const { format, out, all, fix, dryRun, strict, ...options } = flags;
  if (dryRun && !fix) throw new UsageError('--dry-run goes with --fix.');
  const report = await withProgress('Checking', (onProgress) =>
    checkSite(site, { ...options, fix: dryRun ? 'dry-run' : fix, onProgress }),
  );
  const colours = picocolors.createColors(out === undefined && process.stdout.isTTY === true && !process.env.NO_COLOR);
  const formats = {
    // A diff keeps its tabs and line ends, so that it can be applied.
    text: () =>
      dryRun ? (report.repairs.diff ?? '').replace(/[^\P{Cc}\t\r\n]/gu, '\uFFFD') : textOf(report, { all, colours }),
    json: () => `${JSON.stringify(report, undefined, 2)}\n`,
    sarif: () => `${JSON.stringify(sarifOf(report, site), undefined, 2)}\n`,
    html: () => htmlOf(report, basename(resolve(site))),
  };
  write(formats[format](), out);
  if (format === 'sarif' && report.diagnostics.length > MAX_RESULTS)
    say(
      `The report has the ${counted(MAX_RESULTS, 'gravest finding')}, which is as many as GitHub takes. The JSON has all.`,
    );
  const { count, files } = report.repairs;
  if (fix)
    say(`${dryRun ? 'Would repair' : 'Repaired'} ${counted(count, 'directive')} in ${counted(files.length, 'file')}.`);
  return report.diagnostics.some((finding) => finding.severity === 'error' || (strict && !isGuess(finding))) ? 1 : 0;
}

function write(text: string, file: string | undefined): void {
  if (file === undefined) {
    // A reader such as `head` may leave before the report ends.
    process.stdout.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE') throw error;
    });
    return void process.stdout.write(text);
  }
  replaceFile(file, text);
  say(`Wrote ${file}.`);
}
