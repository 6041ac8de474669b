import { counted, printable } from '../../text/words.js';
import { type DiffLine, formatDiff } from './diff.js';
import { type Group, groupChanges } from './groups.js';
import type { GoldenResult } from './run.js';

/** How a terminal shows the parts. */
export interface Styles {
  readonly heading: (outcome: 'differs' | 'new', name: string) => string;
  readonly line?: (line: DiffLine) => string;
  /** What follows "and 5 more", to say where they can be seen. */
  readonly rest?: string;
}

const MAX_LISTED = 20;
/** About what a terminal remembers. The groups that start past it are only counted. */
const MAX_LINES = 2000;
const UNSTYLED: Styles = { heading: (outcome, name) => `${outcome} ${printable(name)}` };

/** The responses that are not as recorded, as lines to print. A change that several have is shown once. */
export function failureLines(
  results: readonly GoldenResult[],
  { heading, line, rest = '' } = UNSTYLED,
  groups: readonly Group[] = groupChanges(results),
): string[] {
  let printed = 0;
  const last = groups.findIndex(({ lines }) => (printed += lines.length + 3) > MAX_LINES);
  const shown = last < 0 ? groups : groups.slice(0, last + 1);
  const differing = shown.flatMap(({ names, place, isRemoval, note, lines }) => [
    ...firstOf(
      names.map((name) => heading('differs', name)),
      `with the same difference${rest}`,
    ),
    ...(place ? [`  ${isRemoval ? 'removed next to' : 'printed by'} ${printable(place)}`] : []),
    ...(note ? [`  ${note}`] : []),
    `${formatDiff(lines, line)}\n`,
  ]);
  if (shown.length < groups.length)
    differing.push(`... and ${counted(groups.length - shown.length, 'more difference')}${rest}\n`);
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
