import type { Builder } from '../../../ir/builder.js';
import type { Evaluate, Expr } from '../../../ir/nodes.js';
import { type Skeleton, piecesOf } from '../syntax/skeleton.js';

/** What a value is taken for in the text round it. With other punctuation in it, that text would be read differently. */
export type Role = 'operand' | 'quoted' | 'name' | 'part of a name' | 'key' | 'assigned' | 'argument' | 'any';

/** A text that is read when the page runs, with the values that stand in it. */
export class Holes {
  readonly #at: Builder;
  readonly #parts: (string | number)[] = [];
  readonly #holes: { value: Expr; role: Role }[] = [];
  readonly #indexes = new Map<string, number>();

  /** `lowerInner` lowers what stood in one pair of braces. */
  constructor(at: Builder, skeleton: Skeleton, lowerInner: (inner: string) => Expr) {
    this.#at = at;
    for (const piece of piecesOf(skeleton.text)) {
      const inner = skeleton.innerOf(piece);
      if (inner !== undefined)
        this.#indexes.set(piece, this.#holes.push({ value: lowerInner(inner), role: 'any' }) - 1);
      this.#parts.push(this.#indexes.get(piece) ?? piece);
    }
  }

  /** A part of the skeleton's text, whose values have this role. */
  textOf(part: string, role: Role): Expr {
    const pieces = piecesOf(part).map((piece): string | Expr => {
      const index = this.#indexes.get(piece);
      const hole = this.#holes[index ?? -1];
      if (index === undefined || !hole) return piece;
      hole.role = role;
      return { kind: 'Hole', index, span: this.#at.span };
    });
    return this.#at.concat(pieces);
  }

  evaluate(
    syntax: 'condition' | 'expression' | 'reference' | 'naked' | 'name',
    expected?: Expr,
    calls?: Expr,
  ): Evaluate {
    const canName = syntax !== 'condition' && syntax !== 'expression';
    return {
      kind: 'Evaluate',
      syntax,
      canName,
      parts: this.#parts,
      holes: this.#holes,
      expected,
      calls,
      span: this.#at.span,
    };
  }
}
