import { Builder, type Operand } from '../../../ir/builder.js';
import type { Expr } from '../../../ir/nodes.js';
import type { Span } from '../../../ir/source.js';
import { pastLimit } from '../../../runtime/core/problem.js';
import { Refusal } from '../../refusal.js';

/** Roughly what all the stages of the compiler hold for one operand, and for the statement or finding round it. */
const BYTES_PER_PIECE = 340;
/** A branch, a loop or a function costs the later stages more than its operands show. */
const PIECES_PER_BODY = 12;

/** Counts the code that one file becomes, and throws a `Refusal` when that is too much. One tag can become any amount. */
export class Budget {
  readonly #limit: number;
  #pieces = 0;

  constructor(memoryBytes: number) {
    this.#limit = memoryBytes;
  }

  /** A builder that is charged for what it makes. */
  builderAt(span: Span): Builder {
    this.countPiece(span);
    return new ChargedBuilder(span, this);
  }

  countBody(span: Span): void {
    this.countPiece(span, 1 + PIECES_PER_BODY);
  }

  countPiece(span: Span, count = 1): void {
    if ((this.#pieces += count) * BYTES_PER_PIECE > this.#limit)
      throw new Refusal(pastLimit('memoryBytes', this.#limit, 'bytes of memory, for the code of one file'), span);
  }
}

class ChargedBuilder extends Builder {
  readonly #budget: Budget;

  constructor(span: Span, budget: Budget) {
    super(span);
    this.#budget = budget;
  }

  /** Each operand of each node passes through here. */
  override expr(operand: Operand): Expr {
    this.#budget.countPiece(this.span);
    return super.expr(operand);
  }
}
