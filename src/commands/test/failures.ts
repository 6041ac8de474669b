import { type DiffLine, formatDiff } from './diff.js';
import { groupDifferences } from './report.js';
import type { GoldenResult } from './run.js';

/** How a terminal shows the parts. */
export interface Styles {
  readonly heading: (outcome: 'differs' | 'new', name: string) => string;
  readonly line?: (line: DiffLine) => string;
  /** What follows "and 5 more", to say where they can be seen. */
  readonly rest?: string;
}

const MAX_DIFFS = 20;
const MAX_LISTED = 20;
const UNSTYLED: Styles = { heading: (outcome, name) => `${outcome} ${name.replace(/\p{Cc}/gu, '\uFFFD')}` };

/** The responses that are not as recorded, as lines to print. A difference that several have is shown once. */
export function failureLines(results: readonly GoldenResult[], { heading, line, rest = '' } = UNSTYLED): string[] {
  const differing = groupDifferences(results).flatMap(({ names, lines }, index) => [
    ...firstOf(
      names.map((name) => heading('differs', name)),
      `with the same difference${rest}`,
    ),
    ...(index < MAX_DIFFS ? [`${formatDiff(lines, line)}\n`] : []),
  ]);
  const fresh = results.filter(({ outcome }) => outcome === 'new');
  return [
    ...differing,
    ...firstOf(
      fresh.map(({ name }) => `${heading('new', name)} has no golden file`),
      `with none${rest}`,
    ),
  ];
}

/** The start of a list, and a line that counts the others. */
export function firstOf(lines: readonly string[], others: string): readonly string[] {
  if (lines.length <= MAX_LISTED) return lines;
  return [...lines.slice(0, MAX_LISTED), `  and ${lines.length - MAX_LISTED} more ${others}`];
}
