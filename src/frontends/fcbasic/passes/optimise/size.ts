import type { Block } from '../../../../ir/nodes.js';
import { eachNode } from '../../../../ir/walk.js';

export function countNodes(block: Block): number {
  let count = 0;
  eachNode(block, () => count++);
  return count;
}
