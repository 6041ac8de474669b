import { diffArrays } from 'diff';
import { toUnicode } from '../../text/bytes.js';

/** A line of a diff. `changed` is the part that its counterpart lacks. */
export interface DiffLine {
  readonly sign: '-' | '+' | ' ' | '…';
  /** In the body. The status and the headers have none. */
  readonly number?: number;
  readonly before: string;
  readonly changed: string;
  readonly after: string;
}

const CONTEXT_LINES = 2;
const CONTEXT_COLUMNS = 50;
const MAX_CHANGED_COLUMNS = 200;
const MAX_LINES = 60;
/** Past this, two texts count as wholly different, since the search for common lines is quadratic. */
const MAX_EDITS = 1000;

/** The differences between two answers as byte text, with nothing in them that is invisible or can drive a terminal. */
export function diffLines(expected: string, actual: string): DiffLine[] {
  const [old, fresh] = [linesOf(expected), linesOf(actual)];
  const changes = diffArrays(old, fresh, { maxEditLength: MAX_EDITS }) ?? [
    { removed: true, added: false, value: old },
    { removed: false, added: true, value: fresh },
  ];
  const numbers = { old: -old.indexOf('\n'), fresh: -fresh.indexOf('\n') };
  const all = changes.flatMap(({ added, removed, value }, index) => {
    const neighbour = changes[index + (removed ? 1 : -1)];
    const others = (removed && neighbour?.added) || (added && neighbour?.removed) ? neighbour.value : [];
    return value.map((text, offset) => {
      const [oldNumber, freshNumber] = [added ? 0 : numbers.old++, removed ? 0 : numbers.fresh++];
      const sign: DiffLine['sign'] = removed ? '-' : added ? '+' : ' ';
      return { sign, text, other: others[offset], number: removed ? oldNumber : freshNumber };
    });
  });

  const lines: DiffLine[] = [];
  const gap: DiffLine = { sign: '…', before: '', changed: '', after: '' };
  for (const [index, { sign, text, other, number }] of all.entries()) {
    const near = all.slice(Math.max(0, index - CONTEXT_LINES), index + CONTEXT_LINES + 1);
    if (lines.length >= MAX_LINES) return lines.at(-1) === gap ? lines : [...lines, gap];
    if (near.some((line) => line.sign !== ' '))
      lines.push({ sign, ...(number > 0 && { number }), ...split(text, other) });
    else if (lines.length > 0 && lines.at(-1) !== gap) lines.push(gap);
  }
  return lines.at(-1) === gap ? lines.slice(0, -1) : lines;
}

/** A diff as plain text. `paint` may colour a line, and its changed part. */
export function formatDiff(
  lines: readonly DiffLine[],
  paint = ({ sign, before, changed, after }: DiffLine): string => `${sign} ${before}${changed}${after}`,
): string {
  return lines.map((line) => `${String(line.number ?? '').padStart(6)} ${paint(line)}`.trimEnd()).join('\n');
}

function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

function split(bytes: string, otherBytes: string | undefined): Pick<DiffLine, 'before' | 'changed' | 'after'> {
  if (otherBytes === undefined)
    return {
      before: clipEnd(visible(toUnicode(bytes).replace(/\r?\n$/, '')), 2 * CONTEXT_COLUMNS),
      changed: '',
      after: '',
    };
  // The same letters in two encodings must not look alike.
  const isRecoded = toUnicode(bytes) === toUnicode(otherBytes);
  const [text = '', other = ''] = [bytes, otherBytes].map((each) =>
    isRecoded ? each.replace(/[\x80-\xff]/g, escaped) : toUnicode(each),
  );
  const most = Math.min(text.length, other.length);
  let [start, tail] = [0, 0];
  while (start < most && text[start] === other[start]) start++;
  while (tail < most - start && text.at(-1 - tail) === other.at(-1 - tail)) tail++;
  const before = visible(text.slice(0, start));
  return {
    before: before.length > CONTEXT_COLUMNS ? `…${before.slice(-CONTEXT_COLUMNS)}` : before,
    changed: clipEnd(visible(text.slice(start, text.length - tail).replaceAll('\t', '\\t')), MAX_CHANGED_COLUMNS),
    after: clipEnd(visible(text.slice(text.length - tail).replace(/\r?\n$/, '')), CONTEXT_COLUMNS),
  };
}

function clipEnd(text: string, columns: number): string {
  return text.length > columns ? `${text.slice(0, columns)}…` : text;
}

function visible(text: string): string {
  return text.replaceAll('\t', '  ').replace(/[\p{Cc}\p{Cf}\u00a0]/gu, escaped);
}

function escaped(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  if (code === 10 || code === 13) return code === 10 ? '\\n' : '\\r';
  return code > 255 ? `\\u{${code.toString(16)}}` : `\\x${code.toString(16).padStart(2, '0')}`;
}
