/** Vitest's global setup: the tests run dist/, so an edit to src/ must get there first. */
export async function setup() {
  const { changed } = await import('../../scripts/strip-types.js');
  if (changed.length > 0) await import('../../scripts/bundle-cli.js');
}
