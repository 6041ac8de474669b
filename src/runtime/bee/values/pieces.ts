// Cutting and joining texts of any size, within a page's limits.

import { find } from '../../../text/search.js';
import { type Budget, checkElementCount, reserveText } from '../limits.js';

const PIECE_BYTES = 64;

/** Cuts `text` where `searched`, which has the same length, has the separator. That is not blank. */
export function cutAt(page: Budget, text: string, separator: string, searched = text): string[] {
  const pieces: string[] = [];
  for (let start = 0; ;) {
    const end = find(searched, separator, start);
    checkElementCount(page, pieces.push(text.slice(start, end < 0 ? undefined : end)));
    if (end < 0) return pieces;
    page.allocate(PIECE_BYTES);
    start = end + separator.length;
  }
}

export function joinWith(page: Budget, pieces: readonly string[], glue: string): string {
  reserveText(
    page,
    pieces.reduce((sum, { length }) => sum + length, Math.max(pieces.length - 1, 0) * glue.length),
  );
  return pieces.join(glue);
}
