import type { Block, Stmt } from '../../../../ir/nodes.js';
import { blocksOf, mapParts } from '../../../../ir/walk.js';
import { is } from '../../flow.js';

/** A place in the code, and those to which control can go from it. */
interface Point {
  readonly next: Point[];
  isReached?: boolean;
}

/** Removes the statements that control never reaches, and the labels that nothing jumps to. */
export function dropUnreachable(body: Block): Block {
  const named = new Map<string, Point>();
  /** For each statement, the points that are a reason to keep it. */
  const reasons = new Map<Stmt, Point[]>();

  function pointOf(name: string): Point {
    const point = named.get(name) ?? { next: [] };
    named.set(name, point);
    return point;
  }

  /** Each gives the point after what it has linked. */
  const linkBlock = (block: Block, start: Point): Point => block.reduce((before, node) => link(node, before), start);

  function link(node: Stmt, before: Point): Point {
    const after: Point = { next: [] };
    const reason = is(node, 'Label') ? pointOf(node.label) : before;
    if (!reasons.get(node)?.push(reason)) reasons.set(node, [reason]);
    if (is(node, 'Label')) reason.next.push(after);
    if (is(node, 'Goto')) before.next.push(pointOf(node.label));
    switch (node.kind) {
      case 'Jump':
        before.next.push(pointOf(`#${node.how} ${node.label}`));
        break;
      case 'Loop': {
        const top = pointOf(`#continue ${node.label}`);
        before.next.push(top);
        linkBlock(node.body, top).next.push(top);
        pointOf(`#break ${node.label}`).next.push(after);
        if (!(node.test.kind === 'Literal' && node.test.value)) top.next.push(after);
        break;
      }
      case 'Labelled':
        pointOf(`#break ${node.label}`).next.push(after);
        linkBlock(node.body, before).next.push(after);
        break;
      default: {
        const ends = blocksOf(node).map((block) => linkBlock(block, before));
        if (node.kind === 'If' || node.kind === 'Try') for (const end of ends) end.next.push(after);
        else if (!isExit(node)) before.next.push(after);
      }
    }
    return after;
  }

  const waiting: Point[] = [{ next: [] }];
  linkBlock(body, waiting[0] as Point);
  for (let point = waiting.pop(); point; point = waiting.pop()) {
    if (!point.isReached) for (const next of point.next) waiting.push(next);
    point.isReached = true;
  }

  const keep = (block: Block): Block =>
    block.flatMap((node) => {
      const kept = mapParts(node, keep);
      const isReached = reasons.get(node)?.some((point) => point.isReached);
      return isReached || blocksOf(kept).some((inner) => inner.length > 0) ? kept : [];
    });
  return keep(body);
}

/** Whether control can run off the end of a block, as far as its last statement shows. */
export function canFallThrough(block: Block): boolean {
  const last = block.at(-1);
  if (last?.kind === 'If' || last?.kind === 'Try') return blocksOf(last).some(canFallThrough);
  return !last || !isExit(last);
}

function isExit(node: Stmt): boolean {
  return is(node, 'Goto') || node.kind === 'Jump' || node.kind === 'Return' || node.kind === 'Throw';
}
