import type { Effect } from './builtin.js';
import type { Node } from './nodes.js';
import { someNode } from './walk.js';

/** Other code can do whatever a built-in can. Whether it also waits is the business of `inferAsync`. */
const OTHER_CODE: readonly Effect[] = [
  'request',
  'clock',
  'files',
  'gets',
  'sets',
  'state',
  'acts',
  'writes',
  'throws',
];
const CHANGES: readonly Effect[] = ['sets', 'acts', 'writes', 'throws', 'async'];

/** The effects of a node itself, apart from the nodes inside it. */
export function effectsOf(node: Node): readonly Effect[] {
  switch (node.kind) {
    case 'Call':
      return node.callee.effects;
    case 'Write':
      return ['writes'];
    case 'Store':
      return ['acts'];
    case 'Member':
      return ['state'];
    case 'Throw':
      return ['throws'];
    case 'Invoke':
    case 'RunRoutine':
    case 'Include':
      return OTHER_CODE;
    default:
      return [];
  }
}

export function hasEffect(nodes: readonly Node[], ...effects: readonly Effect[]): boolean {
  return someNode(nodes, (node) => effectsOf(node).some((effect) => effects.includes(effect)));
}

/** Whether an expression matters only for its value. */
export function isRemovable(node: Node): boolean {
  return !hasEffect([node], ...CHANGES) && !someNode([node], ({ kind }) => kind === 'Assign');
}

/** Page variables ignore ASCII case. */
export function variableKey(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
