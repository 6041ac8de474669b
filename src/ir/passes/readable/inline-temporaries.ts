import { mentionedBy } from '../../locals.js';
import type { Block, Declare, Expr, Stmt } from '../../nodes.js';
import { eachNode, mapOperands, mapParts } from '../../walk.js';
import { Footprint } from './footprint.js';

/** Replaces each of these constants by its value, if only the next statement reads it, and once. */
export function inlineTemporaries(body: Block, temporaries: ReadonlySet<string>): Block {
  const inBlock = (block: Block): Block => {
    const reads = new Map<string, number>();
    eachNode(block, (node) => {
      for (const name of mentionedBy(node)) reads.set(name, (reads.get(name) ?? 0) + 1);
    });
    const kept: Stmt[] = [];
    for (const original of block) {
      let node = mapParts(original, inBlock);
      for (let last = kept.at(-1); last?.kind === 'Declare'; last = kept.at(-1)) {
        const isDue = last.isConstant && !last.type && temporaries.has(last.name) && reads.get(last.name) === 1;
        const inlined = isDue ? inline(last, node) : undefined;
        if (!inlined) break;
        node = { ...inlined, comment: last.comment ?? node.comment, isApart: last.isApart };
        kept.pop();
      }
      kept.push(node);
    }
    return kept;
  };
  return inBlock(body);
}

/** Nothing, unless the statement's own expressions read the constant where its value can be computed just as well. */
function inline({ name, value, comment }: Declare, node: Stmt): Stmt | undefined {
  if (node.kind === 'Loop' || (comment !== undefined && node.comment !== undefined)) return undefined;
  const [moved, passed] = [new Footprint([value]), new Footprint()];
  let hasInlined = false;

  function replace(expr: Expr, isCertain: boolean): Expr {
    if (expr.kind === 'Lambda') return expr;
    if (expr.kind === 'Local' && expr.name === name) {
      hasInlined = (isCertain || !(moved.changes || moved.throws)) && moved.commutesWith(passed);
      return value;
    }
    const branches = expr.kind === 'Choice' || (expr.kind === 'Binary' && ['&&', '||', '??'].includes(expr.operator));
    let position = 0;
    const mapped = mapOperands(expr, (operand) => replace(operand, isCertain && !(branches && position++ > 0)));
    passed.addOwn(expr);
    return mapped;
  }

  let position = 0;
  const result = mapParts(
    node,
    (block) => block,
    (expr) => replace(expr, position++ === 0),
  );
  return hasInlined ? result : undefined;
}
