import type { Block, Expr, Procedure } from '../../../../ir/nodes.js';

/** What the parts of the pass share while they work on one procedure. */
export interface Realiser {
  readonly expr: (node: Expr) => Expr;
  /** For a text that goes straight to what checks its size anyway. */
  unbounded(node: Expr): Expr;
  readonly block: (block: Block) => Block;
  /** Declares a local of the procedure. */
  local(name: string): string;
  /** Adds a procedure to the module, and gives its name. */
  addProcedure(procedure: Procedure): string;
  /** For each `foreach` round the present statement, what must run when that is left. */
  readonly loopEnds: Block[];
}
