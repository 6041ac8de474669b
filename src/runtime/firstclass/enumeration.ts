export interface Entry {
  readonly label: string;
  /** If the list gives one, as `label=N`. */
  readonly number?: number;
}

export function* entriesOf(items: string): Generator<Entry> {
  const separator = items.includes(';') ? ';' : ',';
  for (let start = 0, end = 0; end >= 0; start = end + 1) {
    end = items.indexOf(separator, start);
    const item = items.slice(start, end < 0 ? undefined : end);
    const number = /=(-?\d+)$/.exec(item);
    yield number ? { label: item.slice(0, number.index), number: Number(number[1]) } : { label: item };
  }
}

export function hasMoreEntries(items: string, limit: number): boolean {
  // Each entry but the first takes a byte at least.
  if (items.length < limit) return false;
  const entries = entriesOf(items);
  for (let count = 0; count <= limit; count++) if (entries.next().done) return false;
  return true;
}

/** The manual says that lists count from 0, but its examples, which all have this shape, count from 1. */
export function hasDisputedBase(items: string): boolean {
  let isFirst = true;
  for (const { number } of entriesOf(items)) {
    if (number !== undefined) return !isFirst;
    isFirst = false;
  }
  return false;
}
