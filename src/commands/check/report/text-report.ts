import type { Colors } from 'picocolors/types.js';
import { counted, printable, someOf } from '../../../text/words.js';
import type { CheckReport } from '../check.js';
import type { Finding } from '../finding.js';
import { type Cause, type Kind, guessesOf, isGuess, kindsOf, pagesByNeed, totalsOf } from './summary.js';
import { verdictOf } from './verdict.js';

export interface TextOptions {
  /** Whether every finding and every file is listed. */
  readonly all?: boolean;
  readonly colours: Colors;
}

/** The kinds share so many examples, so that a report fits a screen or two. */
const EXAMPLES = 15;

export function textOf(report: CheckReport, { all = false, colours }: TextOptions): string {
  const { dialect, pages, fragments, programs, assumptions, diagnostics } = report;
  const { isReady, text, steps } = verdictOf(report);
  const { errors, warnings } = totalsOf(report);
  const dynamic = pages.filter(({ needs }) => needs.length > 0).length;
  const kinds = kindsOf(diagnostics.filter((finding) => all || !isGuess(finding)));
  const causes = kinds.reduce((sum, kind) => sum + kind.causes.length, 0);
  const limit =
    all || causes <= EXAMPLES / 2 ? Infinity : Math.min(Math.max(Math.floor(EXAMPLES / kinds.length), 1), 5);
  const listed = (heading: string, files: readonly string[]): string[] =>
    files.length === 0
      ? []
      : all
        ? [`${heading} (${files.length}):`, ...files.map((file) => `  ${printable(file)}`)]
        : [printable(`${heading} (${files.length}): ${someOf(files)}`)];
  const guesses = guessesOf(report);
  const paragraphs = [
    [
      colours.bold((isReady ? colours.green : colours.red)(text)),
      `${counted(pages.length, 'page')}: ${(pages.length - dynamic).toLocaleString('en')} static and ${dynamic.toLocaleString('en')} dynamic. ${counted(fragments.length, 'fragment')}, ${counted(programs.length, 'program')}.`,
      `Dialect: ${dialect.name}, because ${printable(dialect.reason)}.`,
    ],
    steps.length > 0 ? [colours.bold('Next steps:'), ...steps.map((step, index) => `  ${index + 1}. ${step}`)] : [],
    ...kinds.map((kind) => kindLines(kind, limit, { all, colours })),
    [
      ...pagesByNeed(report).flatMap(([need, files]) => listed(`Pages that depend on ${printable(need)}`, files)),
      ...listed(
        'Programs',
        programs.map(({ file }) => file),
      ),
      ...(guesses && !all ? [`${printable(guesses)} --all says more.`] : []),
    ],
    assumptions.length > 0
      ? [
          colours.bold('Where the old server may have answered otherwise:'),
          ...assumptions.flatMap(({ message, files }) => [
            printable(message),
            ...listed('Files', files).map((line) => `  ${line}`),
          ]),
        ]
      : [],
    [colours.bold(`Found ${counted(errors, 'error')} and ${counted(warnings, 'warning')}.`)],
  ];
  return `${paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}

function kindLines({ severity, title, count, causes }: Kind, limit: number, options: TextOptions): string[] {
  const { all, colours } = options;
  const shown = all
    ? causes.flatMap(({ findings }) => findings.map((each): Cause => ({ findings: [each], pages: each.pages ?? [] })))
    : causes.slice(0, limit);
  const rest = count - shown.reduce((sum, { findings }) => sum + findings.length, 0);
  return [
    colours.bold(`${counted(count, severity)}: ${title}`),
    ...shown.flatMap((cause, index) => causeLines(cause, shown[index - 1]?.findings[0].hint, options)),
    ...(rest > 0 ? [colours.dim(`... and ${rest.toLocaleString('en')} more, which --all shows`)] : []),
  ];
}

/** A hint that was given just before is not repeated. */
function causeLines({ findings, pages }: Cause, lastHint: string | undefined, { all, colours }: TextOptions): string[] {
  const [first] = findings;
  const others = [...new Set(findings.map(placeOf))].slice(1);
  const { severity, code, message, hint, column, length = 1, source, sourceColumn = 1 } = first;
  const paint = severity === 'error' ? colours.red : colours.yellow;
  const lines = [
    `${colours.bold(`${placeOf(first)}:${column}`)}: ${paint(`${severity}[${code}]`)}: ${printable(message)}`,
  ];
  if (source && (all || severity === 'error')) {
    const start = column - sourceColumn;
    const marks = '^'.repeat(Math.max(Math.min(length, source.length - start), 1));
    lines.push(`  | ${printable(source)}`, `  | ${' '.repeat(start)}${paint(marks)}`);
  }
  if (others.length > 0) lines.push(`  also at ${someOf(others, 2)}`);
  if (findings.some((each) => each.pages?.length))
    lines.push(`  reaches ${counted(pages.length, 'page')}: ${printable(someOf(pages, all ? Infinity : 2))}`);
  if (hint && hint !== lastHint) lines.push(`  ${colours.cyan('hint')}: ${printable(hint)}`);
  return lines;
}

function placeOf({ file, line }: Finding): string {
  return `${printable(file)}:${line}`;
}
