/** Vitest's global setup: the tests run dist/, so an edit to src/ must get there first. */
export async function setup() {
  await import('../../scripts/strip-types.js');
}
