import { join } from 'node:path';
import { replaceFile } from '../commands/output/staging.js';
import type { DiffLine } from '../commands/test/diff.js';
import { failureLines, firstOf } from '../commands/test/failures.js';
import { htmlReport } from '../commands/test/report.js';
import { type TestOptions, type TestReport, checkNotServed, testSite } from '../commands/test/test-site.js';
import { colours, counted, printable, say, sayDialect } from './terminal.js';

export interface TestFlags extends TestOptions {
  readonly mask?: string[];
  readonly report?: string;
  readonly export?: string;
}

const IN_REPORT = ', which --report lists';

export async function runTest(
  site: string,
  { mask: masks, report: file, export: exported, ...options }: TestFlags,
): Promise<number> {
  const { update, against } = options;
  if (file !== undefined) checkNotServed(site, file);
  const report =
    exported === undefined
      ? await testSite(site, { ...options, masks })
      : await testExport(site, exported, { ...options, masks });
  const { results, golden } = report;
  const standard = exported === undefined ? (against ?? `the golden files in ${golden}`) : 'the old site';
  const count = (wanted: string): number => results.filter(({ outcome }) => outcome === wanted).length;
  const [different, fresh] = [count('different'), count('new')];
  sayDialect(report.dialect);
  if (!update) printFailures(report);
  printBranches(report);
  if (file !== undefined) {
    replaceFile(file, htmlReport(report, site, standard));
    say(`The report is in ${file}.`);
  }

  const total = counted(results.length, 'response');
  if (update) {
    const detail = against ? `from ${against}. ssic differs in ${different}` : `${fresh} new, ${different} changed`;
    print(`${colours.green('Recorded')} ${total} in ${golden}${against ? '' : ':'} ${detail}.`);
    return 0;
  }
  if (different + fresh === 0) print(`${colours.green('Passed')}: ${total}, the same as ${standard}.`);
  else print(`${colours.red('Failed')}: ${different + fresh} of ${total}, compared with ${standard}.`);
  return different + fresh === 0 ? 0 : 1;
}

async function testExport(site: string, folder: string, options: TestOptions): Promise<TestReport> {
  const { proveExport } = await import('../commands/test/export-proof.js');
  const { golden = join(site, '.golden') } = options;
  const { results, dialect, excused } = await proveExport(site, folder, { ...options, golden });
  if (excused > 0) print(`Skipped ${counted(excused, 'request')} that the export has said it cannot answer.`);
  return { results, dialect, golden, branches: [] };
}

function printFailures({ results }: TestReport): void {
  const heading = (outcome: string, name: string): string =>
    `${(outcome === 'new' ? colours.yellow : colours.red)(outcome)} ${colours.bold(printable(name))}`;
  failureLines(results, { heading, line: paint, rest: IN_REPORT }).forEach(print);
}

function printBranches({ branches }: TestReport): void {
  if (branches.length === 0) return;
  const missed = branches.filter(({ isReached }) => !isReached);
  print(
    `Branches: ${branches.length - missed.length} of ${branches.length} reached.${missed.length > 0 ? ' No request reached:' : ''}`,
  );
  firstOf(
    missed.map(({ file, line, text }) => `  ${printable(file)}:${line}  ${colours.dim(printable(text))}`),
    `that were not reached${IN_REPORT}`,
  ).forEach(print);
}

function paint({ sign, before, changed, after }: DiffLine): string {
  const colour = sign === '-' ? colours.red : sign === '+' ? colours.green : colours.dim;
  return colour(`${sign} ${before}${changed && colours.inverse(changed)}${after}`);
}

/** The result is the command's output, and not a message. Colours follow the messages, and must not reach a file. */
function print(line: string): void {
  process.stdout.write(`${process.stdout.isTTY ? line : line.replace(/\x1b\[\d+m/g, '')}\n`);
}
