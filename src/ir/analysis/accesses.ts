import type { Node, Place } from '../nodes.js';
import type { Unit } from '../program.js';
import { childrenOf, eachNode } from '../walk.js';

/** One use of a variable. A `change` both reads and writes, as does a store in one element. */
export interface Access {
  /** Absent if it can be any variable. */
  readonly place: Place | undefined;
  readonly mode: 'read' | 'write' | 'change';
}

const NONE: readonly Access[] = [];
const ANY: readonly Access[] = [{ place: undefined, mode: 'change' }];

/** Visits all that runs when a unit is called. The defaults of a function's arguments belong to it, and not to its file. */
export function eachNodeOf({ procedure, definition }: Unit, visit: (node: Node, isDefault: boolean) => void): void {
  const inBody = (node: Node): void => {
    visit(node, false);
    if (node.kind !== 'Define') childrenOf(node).forEach(inBody);
  };
  procedure.body.forEach(inBody);
  if (definition) eachNode(childrenOf(definition), (node) => visit(node, true));
}

/** The variables that a node itself uses, apart from the nodes inside it and the code that it calls. */
export function accessesOf(node: Node): readonly Access[] {
  switch (node.kind) {
    case 'GetVariable':
      return [{ place: node.variable, mode: 'read' }];
    case 'SetVariable':
    case 'ClearVariable':
    case 'Each':
      return [
        { place: node.variable, mode: node.variable.kind === 'Variable' && !node.variable.key ? 'write' : 'change' },
      ];
    case 'Variable':
    case 'ComputedName':
      return [{ place: node, mode: 'change' }];
    case 'Evaluate':
      return node.canName ? ANY : NONE;
    case 'Alias':
      return [node.alias, node.original ?? node.alias].map((place) => ({ place, mode: 'change' }));
    case 'Call': {
      const { effects } = node.callee;
      const mode = effects.includes('sets') ? 'change' : effects.includes('gets') ? 'read' : undefined;
      return mode ? (node.reach ?? [undefined]).map((place) => ({ place, mode })) : NONE;
    }
    default:
      return NONE;
  }
}
