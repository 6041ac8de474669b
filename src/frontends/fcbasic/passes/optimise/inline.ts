import { Builder } from '../../../../ir/builder.js';
import type { Block, Routine, Stmt } from '../../../../ir/nodes.js';
import { findAll, mapParts, replaceStatements, someNode } from '../../../../ir/walk.js';
import { countNodes } from './size.js';

/** How many nodes the copies of one subroutine may add. */
const MAX_GROWTH = 200;

/**
 * Puts the body of a simple subroutine in place of its `Gosub`s, if one of them is in a loop. The engine keeps the
 * variables that two functions share in memory, and not in registers.
 */
export function inlineRoutines(body: Block): Block {
  const [uses, plainUses, repeated] = [new Map<string, number>(), new Map<string, number>(), new Set<string>()];
  const add = (counts: Map<string, number>, name: string): unknown => counts.set(name, (counts.get(name) ?? 0) + 1);
  const survey = (block: Block, isInLoop: boolean): Block => {
    for (const node of block) {
      const name = calledBy(node);
      if (name !== undefined) add(plainUses, name);
      if (name !== undefined && isInLoop) repeated.add(name);
      mapParts(node, (inner) => survey(inner, isInLoop || node.kind === 'Loop'));
    }
    return block;
  };
  if (!body.some(({ kind }) => kind === 'Routine')) return body;
  for (const { name } of findAll(survey(body, false), 'RunRoutine')) add(uses, name);

  const chosen = new Map<string | undefined, Routine>();
  for (const node of body) {
    if (node.kind !== 'Routine' || !repeated.has(node.name) || !isSimple(node)) continue;
    const count = uses.get(node.name) ?? 0;
    if (count === plainUses.get(node.name) && (count - 1) * countNodes(node.body) <= MAX_GROWTH)
      chosen.set(node.name, node);
  }
  return replaceStatements(body, (node) => {
    if (node.kind === 'Routine') return chosen.has(node.name) ? [] : undefined;
    const routine = chosen.get(calledBy(node));
    return routine && copyOf(routine);
  });
}

function calledBy(node: Stmt): string | undefined {
  return node.kind === 'Do' && node.value.kind === 'RunRoutine' ? node.value.name : undefined;
}

/** It calls no other, gives no result, and has no name of its own for an error. */
function isSimple({ body }: Routine): boolean {
  return !someNode(
    body,
    (node) => node.kind === 'RunRoutine' || node.kind === 'Try' || (node.kind === 'Return' && Boolean(node.value)),
  );
}

/** Its labels get new names, as the code around a `Gosub` can be the subroutine's own. */
function copyOf({ name, body, span }: Routine): Block {
  const own = `#subroutine ${name}`;
  const copy = (block: Block): Block =>
    block.map((original) => {
      const node = mapParts(original, copy);
      if (node.kind === 'Return') return new Builder(node.span).jump('break', own);
      return 'label' in node && node.label !== undefined ? { ...node, label: `${own} ${node.label}` } : node;
    });
  return findAll(body, 'Return').length > 0 ? [new Builder(span).labelled(own, copy(body))] : copy(body);
}
