import { Builder } from '../../../../ir/builder.js';
import type { Block, Stmt } from '../../../../ir/nodes.js';
import { blocksOf, replaceStatements } from '../../../../ir/walk.js';
import { findFlow, goto, labelAt } from '../../flow.js';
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
      return findFlow(inner, 'Label').some(({ label }) => opensAll || (counts.get(label) ?? 0) > (own.get(label) ?? 0));
    };
    const entered = new Set(flat.filter((node) => blocksOf(node).some(isEntered)));
    if (entered.size === 0) return flat;
    flat = flat.flatMap((node) => (entered.has(node) ? open(node, hidden) : node));
  }
}

function countGotos(block: Block): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { label } of findFlow(block, 'Goto')) counts.set(label, (counts.get(label) ?? 0) + 1);
  return counts;
}

function open(node: Stmt, hidden: Hidden): Block {
  const at = new Builder(node.span);
  const end = hidden.fresh('end');
  const retarget = (body: Block, label: string | undefined, again = end): Block =>
    replaceStatements(body, (inner) =>
      inner.kind === 'Jump' && inner.label === label ? [goto(inner, inner.how === 'break' ? end : again)] : undefined,
    );
  switch (node.kind) {
    case 'If': {
      const branches = node.branches.flatMap(({ test, body }) => {
        const other = hidden.fresh('otherwise');
        return [at.if(at.opposite(test), [goto(at, other)]), ...body, goto(at, end), labelAt(at, other)];
      });
      return [...branches, ...node.otherwise, labelAt(at, end)];
    }
    case 'Labelled':
      return [...retarget(node.body, node.label), labelAt(at, end)];
    case 'Loop': {
      const [top, again] = [hidden.fresh('top'), hidden.fresh('again')];
      const isEndless = node.test.kind === 'Literal' && node.test.value;
      const test = isEndless ? [] : [at.if(at.opposite(node.test), [goto(at, end)])];
      return [
        ...(node.init ? [at.do(node.init)] : []),
        labelAt(at, top),
        ...(node.testsLast ? [] : test),
        ...retarget(node.body, node.label, again),
        labelAt(at, again),
        ...(node.step ? [at.do(node.step)] : []),
        ...(node.testsLast ? test : []),
        goto(at, top),
        labelAt(at, end),
      ];
    }
    default:
      throw new Error(`A label cannot stand inside ${node.kind}.`);
  }
}
