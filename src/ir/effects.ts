import type { Effect } from './builtin.js';
import type { GetVariable, Node, SetVariable } from './nodes.js';
import { plainNameOf } from './walk-dynamic.js';
import { someNode } from './walk.js';

/** Other code can do whatever a built-in can. Whether it also waits is the business of `inferAsync`. */
export const OTHER_CODE: readonly Effect[] = [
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
const NONE: readonly Effect[] = [];
const BY_KIND = new Map<Node['kind'], readonly Effect[]>([
  ['Write', ['writes']],
  ['Store', ['acts']],
  ['Delete', ['acts']],
  ['Member', ['state']],
  ['Element', ['state']],
  ['Throw', ['throws']],
  ['Invoke', OTHER_CODE],
  ['RunRoutine', OTHER_CODE],
  ['Include', OTHER_CODE],
  ['Dispatch', OTHER_CODE],
  ['Expand', OTHER_CODE],
  ['Evaluate', OTHER_CODE],
  ['After', OTHER_CODE],
]);
const CHANGES: readonly Effect[] = ['sets', 'acts', 'writes', 'throws', 'async'];

/** The effects of a node itself, apart from the nodes inside it. */
export function effectsOf(node: Node): readonly Effect[] {
  if (node.kind === 'Call') return node.callee.effects;
  return node.kind === 'Apply' ? node.effects : (BY_KIND.get(node.kind) ?? NONE);
}

export function hasEffect(nodes: readonly Node[], ...effects: readonly Effect[]): boolean {
  return someNode(nodes, (node) => effectsOf(node).some((effect) => effects.includes(effect)));
}

/** Whether an expression matters only for its value. */
export function isRemovable(node: Node): boolean {
  return !someNode(
    [node],
    (each) => each.kind === 'Assign' || effectsOf(each).some((effect) => CHANGES.includes(effect)),
  );
}

/** Page variables ignore ASCII case. */
export function variableKey(variable: string | GetVariable | SetVariable): string {
  return (typeof variable === 'string' ? variable : plainNameOf(variable)).replace(/[A-Z]+/g, (letters) =>
    letters.toLowerCase(),
  );
}
