import { diffArrays } from 'diff';

/** From `start` up to `end`, in byte text. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
}

/** A few words of the expected text, and what the actual one has in their place. Either may be empty. */
export interface Change {
  readonly old: Stretch;
  readonly fresh: Stretch;
}

const LINE = /[^\n]*\n|[^\n]+/g;
const WORD = /[\w\x80-\xff]+|[^]/g;
/** Past this, two texts count as wholly different, since the search for what they share is quadratic. */
const MAX_EDITS = 1000;
/** Changes with no more than a space or a sign between them read better as one. */
const MAX_GAP = 1;
/** A longer word, such as a key, is narrowed to the part that differs. */
const MAX_SHARED = 24;

/** Every difference between two texts. All that lies outside of the changes is the same in both. */
export function changesBetween(expected: string, actual: string): Change[] {
  const texts = new Texts(expected, actual);
  const whole = { old: { start: 0, end: expected.length }, fresh: { start: 0, end: actual.length } };
  return texts
    .compare(whole, LINE)
    .flatMap((block) => texts.pairLines(block))
    .flatMap((lines) => joined(texts.compare(lines, WORD)))
    .map((words) => texts.narrow(words));
}

class Texts {
  readonly #old: string;
  readonly #fresh: string;

  constructor(old: string, fresh: string) {
    this.#old = old;
    this.#fresh = fresh;
  }

  compare(within: Change, unit: RegExp): Change[] {
    const parts = diffArrays(...this.#split(within, unit), { maxEditLength: MAX_EDITS });
    if (!parts) return [within];
    const changes: Change[] = [];
    let [old, fresh] = [within.old.start, within.fresh.start];
    for (const { added, removed, value } of parts) {
      const { length } = value.join('');
      const change = {
        old: { start: old, end: (old += added ? 0 : length) },
        fresh: { start: fresh, end: (fresh += removed ? 0 : length) },
      };
      if (added || removed) changes.push(change);
    }
    return joined(changes, 0);
  }

  /** As many lines on both sides are most likely the same lines, edited. */
  pairLines(block: Change): Change[] {
    const [olds, freshes] = this.#split(block, LINE);
    if (olds.length !== freshes.length) return [block];
    let [old, fresh] = [block.old.start, block.fresh.start];
    return olds.map((line, index) => ({
      old: { start: old, end: (old += line.length) },
      fresh: { start: fresh, end: (fresh += freshes[index]?.length ?? 0) },
    }));
  }

  narrow({ old, fresh }: Change): Change {
    const most = Math.min(old.end - old.start, fresh.end - fresh.start);
    let [lead, tail] = [0, 0];
    while (lead < most && this.#old[old.start + lead] === this.#fresh[fresh.start + lead]) lead++;
    lead = lead > MAX_SHARED ? Math.max(characterStart(this.#old, old.start + lead) - old.start, 0) : 0;
    while (tail < most - lead && this.#old[old.end - 1 - tail] === this.#fresh[fresh.end - 1 - tail]) tail++;
    while (tail > 0 && characterStart(this.#old, old.end - tail) < old.end - tail) tail--;
    const inner = ({ start, end }: Stretch): Stretch => ({
      start: start + lead,
      end: end - (tail > MAX_SHARED ? tail : 0),
    });
    return { old: inner(old), fresh: inner(fresh) };
  }

  #split({ old, fresh }: Change, unit: RegExp): [string[], string[]] {
    return [
      this.#old.slice(old.start, old.end).match(unit) ?? [],
      this.#fresh.slice(fresh.start, fresh.end).match(unit) ?? [],
    ];
  }
}

/** The offset at or just before this one at which a character of UTF-8 can start. */
export function characterStart(bytes: string, offset: number): number {
  let start = offset;
  while (start > offset - 3 && (bytes.charCodeAt(start) & 0xc0) === 0x80) start--;
  return Math.max(start, 0);
}

function joined(changes: readonly Change[], gap = MAX_GAP): Change[] {
  const result: Change[] = [];
  for (const { old, fresh } of changes) {
    const last = result.at(-1);
    if (last && old.start - last.old.end <= gap)
      result.splice(-1, 1, { old: { ...last.old, end: old.end }, fresh: { ...last.fresh, end: fresh.end } });
    else result.push({ old, fresh });
  }
  return result;
}
