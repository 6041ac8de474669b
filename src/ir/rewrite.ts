import type { Block, Expr, Stmt } from './nodes.js';
import { mapBlock, mapOperands, mapParts } from './walk.js';

/** Each gets a node whose parts have been rewritten, and that node as it was. */
export interface Rewriter {
  readonly expr?: (node: Expr, original: Expr) => Expr;
  readonly statement?: (node: Stmt, original: Stmt) => Stmt | Block;
}

/** A copy of a block, rewritten from the inside out. It also reaches the statements inside an expression. */
export function rewrite(block: Block, rewriter: Rewriter): Block {
  const inBlock = (inner: Block): Block => rewrite(inner, rewriter);
  const inExpr = (node: Expr): Expr => rewriteExpression(node, rewriter);
  return mapBlock(block, (node) => {
    const mapped = mapParts(node, inBlock, inExpr);
    return rewriter.statement?.(mapped, node) ?? mapped;
  });
}

export function rewriteExpression(node: Expr, rewriter: Rewriter): Expr {
  const whole = node.kind === 'After' ? { ...node, body: rewrite(node.body, rewriter) } : node;
  const mapped = mapOperands(whole, (operand) => rewriteExpression(operand, rewriter));
  return rewriter.expr?.(mapped, node) ?? mapped;
}
