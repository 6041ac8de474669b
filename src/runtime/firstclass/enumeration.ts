export interface Entry {
  readonly label: string;
  /** If the list gives one, as `label=N`. */
  readonly number?: number;
}

export function parseEnumeration(items: string): Entry[] {
  return items.split(items.includes(';') ? ';' : ',').map((item) => {
    const number = /=(-?\d+)$/.exec(item);
    return number ? { label: item.slice(0, number.index), number: Number(number[1]) } : { label: item };
  });
}

/** The manual says that lists count from 0, but its examples, which all have this shape, count from 1. */
export function hasDisputedBase(entries: readonly Entry[]): boolean {
  return entries[0]?.number === undefined && entries.some(({ number }) => number !== undefined);
}
