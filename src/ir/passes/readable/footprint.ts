import { effectsOf } from '../../effects.js';
import { declaredBy, mentionedBy } from '../../locals.js';
import type { Node } from '../../nodes.js';
import { eachNode } from '../../walk.js';

/** What a piece of code touches, which tells whether it can change places with another. */
export class Footprint {
  readonly reads = new Set<string>();
  readonly stores = new Set<string>();
  /** These two are about everything but locals. */
  observes = false;
  changes = false;
  throws = false;

  constructor(nodes: readonly Node[] = []) {
    this.add(nodes);
  }

  add(nodes: readonly Node[]): void {
    eachNode(nodes, (node) => this.addOwn(node));
  }

  /** Leaves out the nodes inside this one. */
  addOwn(node: Node): void {
    const isStore = node.kind === 'Assign' || node.kind === 'Destructure';
    for (const name of mentionedBy(node)) (isStore ? this.stores : this.reads).add(name);
    for (const name of declaredBy(node)) this.stores.add(name);
    for (const effect of effectsOf(node)) {
      if (effect === 'throws') this.throws = true;
      else if (effect === 'gets' || effect === 'state' || effect === 'files') this.observes = true;
      else if (effect !== 'request' && effect !== 'clock') this.changes = true;
    }
    // A routine can read and assign any local.
    if (node.kind === 'RunRoutine') this.stores.add(ANY);
  }

  commutesWith(other: Footprint): boolean {
    return !this.#disturbs(other) && !other.#disturbs(this) && !(this.throws && other.throws);
  }

  #disturbs(other: Footprint): boolean {
    if (this.changes && (other.observes || other.changes || other.throws)) return true;
    if (this.stores.has(ANY)) return other.reads.size + other.stores.size > 0;
    return [...this.stores].some((name) => other.reads.has(name) || other.stores.has(name));
  }
}

const ANY = '';
