import { nearest } from '../text/nearest.js';

/** A "did you mean" for the known name that is nearest to a misspelt one, if any is near. */
export function suggest(name: string, known: Iterable<string>): string | undefined {
  const best = nearest(name, known);
  return best && `Did you mean "${best}"?`;
}
