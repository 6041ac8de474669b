import { Builder } from '../../builder.js';
import { declaredBy } from '../../locals.js';
import type { Block, Expr, If, Stmt, Write } from '../../nodes.js';
import { blocksOf, mapBlock, mapParts, someNode } from '../../walk.js';
import { Footprint } from './footprint.js';
import { type MarkupOptions, asChoice, joinRuns } from './join-markup.js';

/**
 * Moves each write behind the statements that do not bear on it, so that a procedure computes first, and then has one run
 * of markup. An `if` that both assigns and writes becomes one of each. It is only for code whose errors drop its output.
 */
export function delayMarkup(block: Block, options: MarkupOptions): Block {
  const own = { ...options, errorsDropOutput: true };
  const statements = mapBlock(block, (node) => {
    if (node.kind === 'Try') return node;
    const delayed = mapParts(node, (inner) => delayMarkup(inner, options));
    return delayed.kind === 'If' ? (asChoice(delayed, own) ?? split(delayed, own) ?? delayed) : delayed;
  });
  const ordered: Stmt[] = [];
  let [waiting, footprint] = [[] as Write[], new Footprint()];
  for (const node of statements) {
    if (node.kind === 'Write') {
      waiting.push(node);
      footprint.add([node.value]);
      continue;
    }
    if (someNode([node], endsARun) || !footprint.commutesWith(new Footprint([node]))) {
      for (const write of waiting) ordered.push(write);
      [waiting, footprint] = [[], new Footprint()];
    }
    ordered.push(node);
  }
  return joinRuns([...ordered, ...waiting], own);
}

function endsARun({ kind }: Pick<Stmt | Expr, 'kind'>): boolean {
  return kind === 'Write' || kind === 'Return' || kind === 'Jump';
}

/** Nothing, unless each branch ends in its only write, and the tests give the same again afterwards. */
function split(node: If, options: MarkupOptions): Block | undefined {
  const endsInWrite = (block: Block): boolean => block.at(-1)?.kind === 'Write';
  const work = mapParts(node, (block) => (endsInWrite(block) ? block.slice(0, -1) : block)) as If;
  const markup = mapParts(node, (block) => (endsInWrite(block) ? block.slice(-1) : [])) as If;
  const statements = blocksOf(work).flat();
  const write = someNode(statements, endsARun) ? undefined : asChoice(markup, options);
  if (!write) return undefined;
  const tests = new Footprint(node.branches.map(({ test }) => test));
  const { reads } = new Footprint([write.value]);
  if (tests.changes || tests.throws || !tests.commutesWith(new Footprint(statements))) return undefined;
  if (statements.some((each) => declaredBy(each).some((name) => reads.has(name)))) return undefined;
  return [withoutEmptyBranches(work), { ...write, comment: undefined, isApart: undefined }];
}

function withoutEmptyBranches(node: If): If {
  const [only, other] = node.branches;
  if (node.otherwise.length === 0)
    return {
      ...node,
      branches: node.branches.slice(0, node.branches.findLastIndex(({ body }) => body.length > 0) + 1),
    };
  if (!only || other || only.body.length > 0) return node;
  const test = new Builder(node.span).opposite(only.test);
  return { ...node, branches: [{ test, body: node.otherwise }], otherwise: [] };
}
