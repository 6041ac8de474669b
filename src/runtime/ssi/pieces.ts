const PIECE = 65_536;

/**
 * Converts a long text a piece at a time. A `replace` first collects all its matches, which takes far more memory than
 * the text. `nextCut` gives the first place from an offset on at which no escape is cut in two, or -1.
 */
export function inPieces(
  text: string,
  convert: (piece: string) => string,
  nextCut?: (offset: number) => number,
): string {
  if (text.length <= PIECE) return convert(text);
  let converted = '';
  for (let start = 0; start < text.length;) {
    const cut = nextCut?.(start + PIECE) ?? start + PIECE;
    const end = cut > start ? cut : text.length;
    converted += convert(text.slice(start, end));
    start = end;
  }
  return converted;
}
