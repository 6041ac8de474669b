import type { Block, Stmt } from '../../nodes.js';
import { blocksOf, mapParts } from '../../walk.js';

/** Removes the statements that control never reaches, and the labels that nothing jumps to. */
export function dropUnreachable(body: Block): Block {
  const targets = new Set<string>();
  const kept = new Set<Stmt>();

  /** Whether control can reach the end of the block. */
  const through = (block: Block, isLive: boolean): boolean =>
    block.reduce((before, node) => step(node, before), isLive);

  function step(node: Stmt, isLive: boolean): boolean {
    if (node.kind === 'Label') {
      if (targets.has(node.label)) kept.add(node);
      return isLive || targets.has(node.label);
    }
    if (isLive && node.kind === 'Goto') targets.add(node.label);
    if (isLive && node.kind === 'Jump') targets.add(`#${node.how} ${node.label}`);
    const repeats = node.kind === 'Loop' && targets.has(`#continue ${node.label}`);
    const blocks = blocksOf(node);
    const canEnd = blocks.map((block) => through(block, isLive || repeats)).includes(true);
    if (isLive || blocks.some((block) => block.some((inner) => kept.has(inner)))) kept.add(node);
    switch (node.kind) {
      case 'Loop':
        if (canEnd) targets.add(`#continue ${node.label}`);
        return (
          targets.has(`#break ${node.label}`) ||
          ((isLive || repeats) && !(node.test.kind === 'Literal' && node.test.value))
        );
      case 'Labelled':
        return canEnd || targets.has(`#break ${node.label}`);
      case 'If':
      case 'Try':
        return canEnd;
      default:
        return isLive && !isExit(node);
    }
  }

  for (let known = -1; known < targets.size;) {
    known = targets.size;
    through(body, true);
  }
  const keep = (block: Block): Block => block.filter((node) => kept.has(node)).map((node) => mapParts(node, keep));
  return keep(body);
}

/** Whether control can run off the end of a block, as far as its last statement shows. */
export function canFallThrough(block: Block): boolean {
  const last = block.at(-1);
  if (last?.kind === 'If' || last?.kind === 'Try') return blocksOf(last).some(canFallThrough);
  return !last || !isExit(last);
}

function isExit({ kind }: Stmt): boolean {
  return kind === 'Goto' || kind === 'Jump' || kind === 'Return' || kind === 'Throw';
}
