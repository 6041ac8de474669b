/** The most common of some keys, and how often it occurs. Of equals, the first. */
export function mostCommon<Key>(keys: Iterable<Key>): [key: Key | undefined, count: number] {
  const counts = new Map<Key, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return [...counts].reduce<[Key | undefined, number]>(
    (best, each) => (each[1] > best[1] ? each : best),
    [undefined, 0],
  );
}
