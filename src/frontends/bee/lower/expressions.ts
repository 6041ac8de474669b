import type { Builder } from '../../../ir/builder.js';
import type { Expr } from '../../../ir/nodes.js';
import { countOperators, openQuoteAfter } from '../../../runtime/bee/macros/conditions.js';
import { badCondition } from '../../../runtime/bee/problems.js';
import { Overrun, quote } from '../../../runtime/core/problem.js';
import { Refusal } from '../../refusal.js';
import { tooComplex } from '../diagnostics.js';
import { Gauge } from '../syntax/gauge.js';
import { Skeleton, piecesOf } from '../syntax/skeleton.js';
import { type Tree, treeOf } from '../syntax/trees.js';
import type { Context } from './context.js';
import { holesOf } from './values.js';

const MAX_OPERATORS = 500_000;
/** What the passes make of each value: its read, its test, and its place in the text. */
const PIECES_PER_VALUE = 4;

export function lowerCondition(at: Builder, text: string, context: Context): Expr {
  return lowerExpression(at, text, 'condition', context);
}

/** The cast `(expr)`. */
export function lowerResult(at: Builder, text: string, context: Context): Expr {
  return lowerExpression(at, text, 'expression', context);
}

/** An expression is a macro: its values are expanded, and only then is it read. */
function lowerExpression(at: Builder, text: string, syntax: 'condition' | 'expression', context: Context): Expr {
  const skeleton = new Skeleton(text);
  if (countOperators(skeleton.text) > MAX_OPERATORS)
    throw new Refusal(tooComplex(MAX_OPERATORS, 'operators in one expression'), at.span.start);
  const holes = holesOf(at, skeleton, context);
  let open = '';
  for (const piece of piecesOf(skeleton.text)) {
    if (skeleton.innerOf(piece) === undefined) open = openQuoteAfter(piece, open);
    else holes.textOf(piece, open ? 'quoted' : 'operand');
  }
  const node = holes.evaluate(syntax);
  context.budget.countPiece(at.span, node.holes.length * PIECES_PER_VALUE);
  const gauge = new Gauge(context.options.limits);
  let tree: Tree;
  try {
    tree = treeOf(node.parts, gauge.nesting);
  } catch (error) {
    throw error instanceof Overrun ? gauge.tooDeep('brackets', at.span.start) : error;
  }
  if (tree === null) return at.literal(syntax === 'condition' ? false : '');
  if (!tree && node.holes.every(({ role }) => role === 'quoted'))
    context.note(at, badCondition(`${quote(text)} cannot be read`));
  return node;
}
