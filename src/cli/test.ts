import { join } from 'node:path';
import { replaceFile } from '../commands/output/staging.js';
import type { DiffLine } from '../commands/test/diff.js';
import { failureLines, firstOf } from '../commands/test/failures.js';
import { type Group, groupChanges } from '../commands/test/groups.js';
import { htmlReport } from '../commands/test/report.js';
import { type TestOptions, type TestReport, checkNotServed, runTests } from '../commands/test/test-site.js';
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
  const { report, findOrigins } =
    exported === undefined
      ? await runTests(site, { ...options, masks })
      : { report: await testExport(site, exported, { ...options, masks }), findOrigins: undefined };
  const { results, golden } = report;
  const standard = exported === undefined ? (against ?? `the golden files in ${golden}`) : 'the old site';
  const count = (wanted: string): number => results.filter(({ outcome }) => outcome === wanted).length;
  const [different, fresh] = [count('different'), count('new')];
  sayDialect(report.dialect);
  const groups = different > 0 && (!update || file !== undefined) ? groupChanges(results, await findOrigins?.()) : [];
  if (!update) printFailures(report, groups);
  for (const { name, warning, outcome } of results)
    if (warning && (update || outcome !== 'same')) say(`${colours.yellow('warning')}: ${printable(name)}: ${warning}`);
  printBranches(report);
  if (file !== undefined) {
    const recorded = update ? (against ? 'server' : 'ssic') : undefined;
    replaceFile(file, htmlReport(report, groups, { site, standard, recorded }));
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

function printFailures({ results }: TestReport, groups: readonly Group[]): void {
  const heading = (outcome: string, name: string): string =>
    `${(outcome === 'new' ? colours.yellow : colours.red)(outcome)} ${colours.bold(printable(name))}`;
  failureLines(results, { heading, line: paint, rest: IN_REPORT }, groups).forEach(print);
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

function paint({ sign, parts }: DiffLine): string {
  const line = parts.map(({ text, isChanged }) => (isChanged ? colours.inverse(text) : text)).join('');
  return (sign === '-' ? colours.red : colours.green)(`${sign} ${line}`);
}

/** The result is the command's output, and not a message. Colours follow the messages, and must not reach a file. */
function print(line: string): void {
  process.stdout.write(`${process.stdout.isTTY ? line : line.replace(/\x1b\[\d+m/g, '')}\n`);
}
