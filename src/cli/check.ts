import { basename, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import picocolors from 'picocolors';
import { type CheckReport, checkSite } from '../commands/check/check.js';
import { replaceFile } from '../commands/output/staging.js';
import type { CompileOptions } from '../project/project.js';
import { UsageError } from '../project/usage-error.js';
import { htmlOf } from '../commands/check/report/html-report.js';
import { sarifOf } from '../commands/check/report/sarif.js';
import { type Finding, adviceFor, findingsByCode, pagesByNeed } from '../commands/check/report/summary.js';
import { withProgress } from './progress.js';
import { counted, printable, say } from './terminal.js';

export interface CheckFlags extends CompileOptions {
  readonly format: 'text' | 'json' | 'sarif' | 'html';
  readonly out?: string;
  readonly all?: boolean;
  readonly fix?: boolean;
  readonly dryRun?: boolean;
  readonly strict?: boolean;
}

type Colours = ReturnType<typeof picocolors.createColors>;

/** How many of a kind the text shows, unless it is asked for all. */
const SAMPLE = 10;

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
      dryRun
        ? (report.repairs.diff ?? '').replace(/[^\P{Cc}\t\r\n]/gu, '\uFFFD')
        : textOf(report, all ? Infinity : SAMPLE, colours),
    json: () => `${JSON.stringify(report, undefined, 2)}\n`,
    sarif: () => `${JSON.stringify(sarifOf(report, pathToFileURL(site).href), undefined, 2)}\n`,
    html: () => htmlOf(report, basename(resolve(site))),
  };
  write(formats[format](), out);
  const { count, files } = report.repairs;
  if (fix)
    say(`${dryRun ? 'Would repair' : 'Repaired'} ${counted(count, 'directive')} in ${counted(files.length, 'file')}.`);
  return report.diagnostics.some(({ severity }) => strict || severity === 'error') ? 1 : 0;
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

function textOf(report: CheckReport, limit: number, colours: Colours): string {
  const { dialect, pages, fragments, programs, diagnostics } = report;
  const sample = <Item>(items: readonly Item[], show: (item: Item) => string): string[] => [
    ...items.slice(0, limit).map(show),
    ...(items.length > limit ? [colours.dim(`  ... and ${items.length - limit} more, which --all shows`)] : []),
  ];
  const section = (heading: string, files: readonly string[]): string[] =>
    files.length === 0
      ? []
      : [colours.bold(`${heading} (${files.length}):`), ...sample(files, (file) => `  ${printable(file)}`), ''];
  const groups = findingsByCode(report);
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  const dynamic = pages.filter(({ needs }) => needs.length > 0).length;
  return [
    ...groups.flatMap(([, findings]) => [...sample(findings, (finding) => findingText(finding, colours)), '']),
    ...pagesByNeed(report).flatMap(([need, files]) => section(`Pages that depend on ${printable(need)}`, files)),
    ...section(
      'Programs, which ssic does not run',
      programs.map(({ file }) => file),
    ),
    `Dialect: ${dialect.name}, because ${printable(dialect.reason)}.`,
    `${counted(pages.length, 'page')}: ${pages.length - dynamic} static and ${dynamic} dynamic. ${counted(fragments.length, 'fragment')}, ${counted(programs.length, 'program')}.`,
    colours.bold(`Found ${counted(errors, 'error')} and ${counted(diagnostics.length - errors, 'warning')}.`),
    ...groups.map(([code, { length }]) => `${String(length).padStart(7)}  ${code}`),
    ...adviceFor(report),
    '',
  ].join('\n');
}

function findingText(finding: Finding, colours: Colours): string {
  const { severity, code, message, hint, file, line, column, length = 1, source, sourceColumn = 1 } = finding;
  const paint = severity === 'error' ? colours.red : colours.yellow;
  const lines = [
    `${colours.bold(`${printable(file)}:${line}:${column}`)}: ${paint(`${severity}[${code}]`)}: ${printable(message)}`,
  ];
  if (source) {
    const start = column - sourceColumn;
    const marks = '^'.repeat(Math.max(Math.min(length, source.length - start), 1));
    lines.push(`  | ${printable(source)}`, `  | ${' '.repeat(start)}${paint(marks)}`);
  }
  if (hint) lines.push(`  ${colours.cyan('hint')}: ${printable(hint)}`);
  return lines.join('\n');
}
