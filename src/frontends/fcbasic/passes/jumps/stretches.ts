import type { Block, Stmt } from '../../../../ir/nodes.js';
import { findFlow, is } from '../../flow.js';
import { canFallThrough } from './reachable.js';

/**
 * A procedure's body, cut at its labels and after its exits. Each routine needs only a little of a long procedure, and
 * this finds it without a pass over the rest.
 */
export class Stretches {
  readonly #all: Stmt[][] = [[]];
  readonly #indexes = new Map<string, number>();

  constructor(body: Block) {
    for (const node of body) {
      if (is(node, 'Label')) this.#all.push([]);
      this.#all.at(-1)?.push(node);
      for (const { label } of findFlow([node], 'Label')) this.#indexes.set(label, this.#all.length - 1);
      if (!canFallThrough([node]) || is(node, 'GosubReturn') || is(node, 'Resume')) this.#all.push([]);
    }
  }

  /** What `lower` makes of each stretch that control may reach from a label, or else from the start, in their order. */
  from(label: string | undefined, lower: (block: Block) => Block): Block {
    const reached = new Map<number, Block>([[label === undefined ? 0 : (this.#indexes.get(label) ?? 0), []]]);
    // A map's iterator also visits what is added on the way.
    for (const index of reached.keys()) {
      const block = lower(this.#all[index] ?? []);
      reached.set(index, block);
      const onward = findFlow(block, 'Goto').flatMap((jump) => this.#indexes.get(jump.label) ?? []);
      if (canFallThrough(block) && index + 1 < this.#all.length) onward.push(index + 1);
      for (const next of onward) if (!reached.has(next)) reached.set(next, []);
    }
    return [...reached].sort(([a], [b]) => a - b).flatMap(([, block]) => block);
  }
}
