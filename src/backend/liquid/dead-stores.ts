import { type Piece, type Pieces, allPieces, joined, nameSetBy, namesReadBy } from './tree.js';

/** Removes the stores to `locals` that nothing reads. It also tells which of those must keep their values over an include. */
export function withoutDeadStores(
  pieces: Pieces,
  locals: ReadonlySet<string>,
): { pieces: Piece[]; overIncludes: Set<string> } {
  const overIncludes = new Set<string>();

  /** `live` holds the names that are read after the block, and then those that are read from its start on. */
  function sweep(block: Pieces, live: Set<string>): Piece[] {
    const kept = block.toReversed().flatMap((piece): Piece[] => {
      const name = nameSetBy(piece);
      if (name !== undefined && locals.has(name) && !live.has(name)) return [];
      if (name !== undefined) live.delete(name);
      if (piece.kind === 'include') for (const each of live) if (locals.has(each)) overIncludes.add(each);
      const swept = sweepInside(piece, live);
      if (swept.kind === 'if' && allPieces([swept]).length === 1) return [];
      for (const each of namesReadBy(swept)) live.add(each);
      return [swept];
    });
    return joined(kept.reverse());
  }

  function sweepInside(piece: Piece, live: Set<string>): Piece {
    if (piece.kind === 'capture') return { ...piece, body: sweep(piece.body, live) };
    if (piece.kind !== 'if') return piece;
    const after = [...live];
    const otherwise = sweep(piece.otherwise, live);
    const branches = piece.branches.map(({ test, body }) => {
      const own = new Set(after);
      const swept = sweep(body, own);
      for (const name of own) live.add(name);
      return { test, body: swept };
    });
    return { ...piece, branches, otherwise };
  }

  return { pieces: sweep(pieces, new Set()), overIncludes };
}
