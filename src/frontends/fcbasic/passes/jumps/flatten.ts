import { Builder } from '../../../../ir/builder.js';
import type { Block, Stmt } from '../../../../ir/nodes.js';
import { blocksOf, findAll, replaceStatements } from '../../../../ir/walk.js';
import type { Hidden } from './hidden.js';

/**
 * Opens up each statement that is jumped into, until every jump in the block that stays in it has its label at the
 * block's own level. With `opensAll`, any label inside a statement is reason enough.
 */
export function flatten(block: Block, hidden: Hidden, opensAll: boolean): Block {
  for (let flat = block; ;) {
    const counts = countGotos(flat);
    const isEntered = (inner: Block): boolean => {
      const own = countGotos(inner);
      return findAll(inner, 'Label').some(({ label }) => opensAll || (counts.get(label) ?? 0) > (own.get(label) ?? 0));
    };
    const entered = new Set(flat.filter((node) => blocksOf(node).some(isEntered)));
    if (entered.size === 0) return flat;
    flat = flat.flatMap((node) => (entered.has(node) ? open(node, hidden) : node));
  }
}

function countGotos(block: Block): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { label } of findAll(block, 'Goto')) counts.set(label, (counts.get(label) ?? 0) + 1);
  return counts;
}

function open(node: Stmt, hidden: Hidden): Block {
  const at = new Builder(node.span);
  const end = hidden.fresh('end');
  const retarget = (body: Block, label: string | undefined, again = end): Block =>
    replaceStatements(body, (inner) =>
      inner.kind === 'Jump' && inner.label === label
        ? [new Builder(inner.span).goto(inner.how === 'break' ? end : again)]
        : undefined,
    );
  switch (node.kind) {
    case 'If': {
      const branches = node.branches.flatMap(({ test, body }) => {
        const other = hidden.fresh('otherwise');
        return [at.if(at.opposite(test), [at.goto(other)]), ...body, at.goto(end), at.label(other)];
      });
      return [...branches, ...node.otherwise, at.label(end)];
    }
    case 'Labelled':
      return [...retarget(node.body, node.label), at.label(end)];
    case 'Loop': {
      const [top, again] = [hidden.fresh('top'), hidden.fresh('again')];
      const isEndless = node.test.kind === 'Literal' && node.test.value;
      const test = isEndless ? [] : [at.if(at.opposite(node.test), [at.goto(end)])];
      return [
        ...(node.init ? [at.do(node.init)] : []),
        at.label(top),
        ...(node.testsLast ? [] : test),
        ...retarget(node.body, node.label, again),
        at.label(again),
        ...(node.step ? [at.do(node.step)] : []),
        ...(node.testsLast ? test : []),
        at.goto(top),
        at.label(end),
      ];
    }
    default:
      throw new Error(`A label cannot stand inside ${node.kind}.`);
  }
}
