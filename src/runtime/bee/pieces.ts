// Searching, cutting and joining texts of any size, within a page's limits.

import { type Budget, checkElementCount, reserveText } from './limits.js';

/** The engine's own search is linear up to this length of what it looks for, and can be quadratic beyond. */
const MAX_NATIVE = 250;
const PIECE_BYTES = 64;

export function find(text: string, wanted: string, start = 0): number {
  return wanted.length <= MAX_NATIVE ? text.indexOf(wanted, start) : findLong(text, wanted, start);
}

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

/** By Knuth, Morris and Pratt. */
function findLong(text: string, wanted: string, start: number): number {
  if (wanted.length > text.length - start) return -1;
  const borders = new Int32Array(wanted.length);
  const advance = (matched: number, code: number): number => {
    while (matched > 0 && wanted.charCodeAt(matched) !== code) matched = borders[matched - 1] ?? 0;
    return wanted.charCodeAt(matched) === code ? matched + 1 : 0;
  };
  for (let index = 1; index < wanted.length; index++)
    borders[index] = advance(borders[index - 1] ?? 0, wanted.charCodeAt(index));
  for (let index = start, matched = 0; index < text.length; index++) {
    matched = advance(matched, text.charCodeAt(index));
    if (matched === wanted.length) return index + 1 - matched;
  }
  return -1;
}
