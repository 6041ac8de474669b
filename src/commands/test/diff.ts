import { toUnicode } from '../../text/bytes.js';
import { type Change, type Stretch, changesBetween, characterStart } from './changes.js';

/** A line of the expected answer (-) or of the actual one (+). Nothing in it is invisible or can drive a terminal. */
export interface DiffLine {
  readonly sign: '-' | '+';
  /** In the body. The status and the headers have none. */
  readonly number?: number;
  readonly parts: readonly Part[];
}

interface Part {
  readonly text: string;
  readonly isChanged: boolean;
}

const CONTEXT_COLUMNS = 50;
/** Enough for that many characters. */
const CONTEXT_BYTES = 4 * CONTEXT_COLUMNS + 4;

/** The changes between two answers, which are byte text, each with a little of its line. A change is never cut short. */
export function diffLines(
  expected: string,
  actual: string,
  changes: readonly Change[] = changesBetween(expected, actual),
): DiffLine[] {
  const [removed, added] = [new Side('-', expected), new Side('+', actual)];
  return clustersOf(changes, expected).flatMap((cluster) => {
    const [olds, freshes] = [cluster.map(({ old }) => old), cluster.map(({ fresh }) => fresh)];
    // The same letters in two encodings must not look alike.
    const isRecoded = cluster.some(({ old, fresh }) => toUnicode(removed.at(old)) === toUnicode(added.at(fresh)));
    const decode = isRecoded ? (bytes: string): string => bytes.replace(/[\x80-\xff]/g, escaped) : toUnicode;
    const [onlyAdds, onlyRemoves] = [
      isEmpty(olds) && added.areLines(freshes),
      isEmpty(freshes) && removed.areLines(olds),
    ];
    return [
      ...(onlyAdds ? [] : removed.linesOf(olds, decode, onlyRemoves)),
      ...(onlyRemoves ? [] : added.linesOf(freshes, decode, onlyAdds)),
    ];
  });
}

/** A diff as plain text. `paint` may colour a line, and its changed parts. */
export function formatDiff(
  lines: readonly DiffLine[],
  paint = ({ sign, parts }: DiffLine): string => `${sign} ${parts.map(({ text }) => text).join('')}`,
): string {
  return lines.map((line) => `${String(line.number ?? '').padStart(6)} ${paint(line)}`.trimEnd()).join('\n');
}

/** Changes that are close together in one line are shown together. */
function clustersOf(changes: readonly Change[], expected: string): Change[][] {
  const clusters: Change[][] = [];
  for (const change of changes) {
    const last = clusters.at(-1);
    const end = last?.at(-1)?.old.end ?? 0;
    const isNear = change.old.start - end <= 2 * CONTEXT_COLUMNS;
    if (last && isNear && !expected.slice(end, change.old.start).includes('\n')) last.push(change);
    else clusters.push([change]);
  }
  return clusters;
}

function isEmpty(stretches: readonly Stretch[]): boolean {
  return stretches.every(({ start, end }) => start === end);
}

/** One of the two answers. */
class Side {
  readonly #sign: DiffLine['sign'];
  readonly #text: string;
  /** How far the lines have been counted, and the number reached. Changes come in order. */
  #counted = 0;
  #line: number;

  constructor(sign: DiffLine['sign'], text: string) {
    this.#sign = sign;
    this.#text = text;
    this.#line = 2 - text.slice(0, text.indexOf('\n\n') + 2).split('\n').length;
  }

  at({ start, end }: Stretch): string {
    return this.#text.slice(start, end);
  }

  areLines(stretches: readonly Stretch[]): boolean {
    return stretches.every(({ start, end }) => this.#text[start - 1] === '\n' && this.#text[end - 1] === '\n');
  }

  linesOf(stretches: readonly Stretch[], decode: (bytes: string) => string, areLines: boolean): DiffLine[] {
    const text = this.#text;
    const [start, end] = [stretches[0]?.start ?? 0, stretches.at(-1)?.end ?? 0];
    const lead = text.slice(characterStart(text, Math.max(start - CONTEXT_BYTES, 0)), start);
    const trail = areLines ? '' : text.slice(end, characterStart(text, end + CONTEXT_BYTES));
    const before = decode(lead.slice(lead.lastIndexOf('\n') + 1));
    const after = decode(trail.replace(/\r?\n[^]*/, ''));

    const rows: Part[][] = [[]];
    const add = (part: string, isChanged = false): void => {
      if (part !== '') rows.at(-1)?.push({ text: visible(part, isChanged), isChanged });
    };
    add(before.length > CONTEXT_COLUMNS ? `…${before.slice(-CONTEXT_COLUMNS)}` : before);
    for (const [index, stretch] of stretches.entries()) {
      add(decode(text.slice(stretches[index - 1]?.end ?? start, stretch.start)));
      for (const piece of decode(this.at(stretch)).split(/(?<=\n)/)) {
        add(areLines && piece.trim() !== '' ? piece.replace(/\r?\n$/, '') : piece, true);
        if (piece.endsWith('\n')) rows.push([]);
      }
    }
    add(after.length > CONTEXT_COLUMNS ? `${after.slice(0, CONTEXT_COLUMNS)}…` : after);
    if (rows.length > 1 && rows.at(-1)?.length === 0) rows.pop();

    const first = (this.#line += text.slice(this.#counted, start).split('\n').length - 1);
    this.#counted = start;
    return rows.map((parts, index) => ({
      sign: this.#sign,
      ...(first + index > 0 && { number: first + index }),
      parts,
    }));
  }
}

function visible(text: string, isChanged: boolean): string {
  return text.replaceAll('\t', isChanged ? '\\t' : '  ').replace(/[\p{Cc}\p{Cf}\u00a0]/gu, escaped);
}

function escaped(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  if (code === 10 || code === 13) return code === 10 ? '\\n' : '\\r';
  return code > 255 ? `\\u{${code.toString(16)}}` : `\\x${code.toString(16).padStart(2, '0')}`;
}
