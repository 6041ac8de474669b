import { DEFAULT_LIMITS, type Limits } from '../../runtime/core/limits.js';
import { pastLimit } from '../../runtime/core/problem.js';
import { Refusal } from '../refusal.js';
import type { Range } from './ast.js';

/** Roughly what the compiler holds for one attribute, variable or operator. */
const BYTES_PER_PIECE = 2048;
/** Real directives and values have no more pieces than this, and are bounded by the count of directives alone. */
export const USUAL_PIECES = 4;

/** Counts what one file asks of the compiler, and throws a `Refusal` when that is too much. */
export class Budget {
  readonly #limits: Limits;
  #directives = 0;
  #pieces = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  countDirective(range: Range): void {
    if (++this.#directives > this.#limits.statements)
      throw new Refusal(pastLimit('statements', this.#limits.statements, 'directives in one file'), range);
  }

  countPiece(range: Range): void {
    if (++this.#pieces * BYTES_PER_PIECE > this.#limits.memoryBytes)
      throw new Refusal(
        pastLimit(
          'memoryBytes',
          this.#limits.memoryBytes,
          'bytes of memory, for the attributes, variables and operators of a file',
        ),
        range,
      );
  }

  /** Counts ahead of a parser, which would hold them all. `marks` must have the `g` flag. */
  countPieces(range: Range, text: string, marks: RegExp): void {
    marks.lastIndex = 0;
    for (let count = 1; marks.test(text); count++) if (count > USUAL_PIECES) this.countPiece(range);
  }
}

/** Apache and nginx had no limit on nesting, so they get none unless the config changes it. */
export function nestingOf({ nesting }: Limits, isRecorded: boolean): number {
  return isRecorded && nesting === DEFAULT_LIMITS.nesting ? Infinity : nesting;
}
