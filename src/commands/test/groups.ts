import { groupBy } from '../check/group-by.js';
import { type Change, changesBetween } from './changes.js';
import { type DiffLine, diffLines } from './diff.js';
import type { GoldenResult } from './run.js';

/** A line of a template. The file's path is from the site's root. */
export interface Origin {
  readonly file: string;
  readonly line: number;
}

/** What printed the byte at an offset of a result's `actual`, if that is known. */
export type Origins = (result: GoldenResult, offset: number) => Origin | undefined;

/** Changes that come from one template, and that all of these responses have. */
export interface Group {
  readonly names: readonly string[];
  /** Where they were printed, as "inc/top.inc:3, 7". */
  readonly place?: string;
  /** Whether all of them only take text away. The place is then that of the text on either side. */
  readonly isRemoval: boolean;
  /** What the lines leave out. */
  readonly note?: string;
  /** As the first response has them. */
  readonly lines: readonly DiffLine[];
}

/** One change, and the responses that have it. */
interface Shared {
  readonly results: GoldenResult[];
  /** Each time that the first of them has it. */
  readonly changes: readonly Change[];
  /** The lines that may have printed it in all of them. */
  origins: readonly Origin[];
}

const STATUS = { start: 0, end: 3 };
const MAX_LINES_NAMED = 8;

/** Each change is in one group, and a response is in as many as it has. The rarest come first, being the likeliest surprise. */
export function groupChanges(results: readonly GoldenResult[], originOf: Origins = () => undefined): Group[] {
  const all = new Map<string, Shared>();
  const indexes = new Map(results.map((result, index) => [result, index]));
  for (const result of results.filter(({ outcome }) => outcome === 'different')) {
    for (const [key, { changes, origins }] of changesOf(result, originOf)) {
      const shared = all.get(key) ?? { results: [], changes, origins };
      all.set(key, shared);
      shared.results.push(result);
      shared.origins = shared.origins.filter(({ file, line }) =>
        origins.some((other) => other.file === file && other.line === line),
      );
    }
  }
  const keyOf = ({ results: some, origins }: Shared): string =>
    `${some.map((result) => indexes.get(result)).join()} ${[...new Set(origins.map(({ file }) => file))].join()}`;
  return Array.from(groupBy(all.values(), keyOf).values(), groupOf).sort((a, b) => a.names.length - b.names.length);
}

/** By a key that is the same for the same change in another response. */
function changesOf(result: GoldenResult, originOf: Origins): [string, Omit<Shared, 'results'>][] {
  const { expected, actual } = result;
  const changes = hasOtherStatus(result) ? [{ old: STATUS, fresh: STATUS }] : changesBetween(expected, actual);
  const keyOf = ({ old, fresh }: Change): string =>
    JSON.stringify([
      expected.slice(old.start, old.end),
      actual.slice(fresh.start, fresh.end),
      fresh.end > fresh.start && originOf(result, fresh.start),
    ]);
  return Array.from(groupBy(changes, keyOf), ([key, same]) => {
    const { start, end } = (same[0] as Change).fresh;
    // Nothing printed a removal. It is between two bytes, which may come from two files.
    const origins = (end > start ? [start] : [start - 1, start]).flatMap((offset) => originOf(result, offset) ?? []);
    // With no line to tell them apart, the count keeps a page's own change from passing for the one that all have.
    return [end > start && origins.length > 0 ? key : `${key} ${same.length}`, { changes: same, origins }];
  });
}

function groupOf(shared: readonly Shared[]): Group {
  const { results } = shared[0] as Shared;
  const first = results[0] as GoldenResult;
  const changes = shared.flatMap((each) => each.changes).sort((a, b) => a.old.start - b.old.start);
  const origins = shared.flatMap((each) => each.origins);
  const places = Array.from(
    groupBy(origins, ({ file }) => file),
    ([file, some]) => {
      const numbers = [...new Set(some.map(({ line }) => line))].sort((a, b) => a - b);
      return `${file}:${numbers.length > MAX_LINES_NAMED ? `${numbers[0]}-${numbers.at(-1)}` : numbers.join(', ')}`;
    },
  );
  return {
    names: results.map(({ name }) => name),
    ...(places.length > 0 && { place: places.join(' and ') }),
    isRemoval: changes.every(({ fresh }) => fresh.start === fresh.end),
    ...(hasOtherStatus(first) && { note: 'The status differs, so the rest is not compared.' }),
    lines: diffLines(first.expected, first.actual, changes),
  };
}

/** A page and an error page have nothing in common that would be worth showing. */
function hasOtherStatus({ expected, actual }: GoldenResult): boolean {
  return expected.slice(0, STATUS.end) !== actual.slice(0, STATUS.end);
}
