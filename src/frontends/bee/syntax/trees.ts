import type { Evaluate } from '../../../ir/nodes.js';
import type { Expression } from '../../../runtime/bee/macros/ast.js';
import { parseCondition } from '../../../runtime/bee/macros/conditions.js';
import { holeAt } from './skeleton.js';

/** `null` for a blank expression, and `undefined` for a malformed one. */
export type Tree = Expression | null | undefined;

const trees = new WeakMap<Evaluate['parts'], Tree>();

/** The text of an `Evaluate`, with one character for each value. */
export function skeletonOf(parts: Evaluate['parts']): string {
  return parts.map((part) => (typeof part === 'string' ? part : holeAt(part))).join('');
}

/** How an expression reads if each value is one operand. The lowering asks first, and gives the limit. */
export function treeOf(parts: Evaluate['parts'], nesting = Infinity): Tree {
  if (!trees.has(parts)) trees.set(parts, parseCondition(skeletonOf(parts), nesting));
  return trees.get(parts);
}

export function someTerm(node: Expression, test: (node: Expression) => boolean): boolean {
  const inner =
    node.kind === 'Binary'
      ? [node.left, node.right]
      : node.kind === 'Unary'
        ? [node.operand]
        : node.kind === 'Choice'
          ? [node.test, node.whenTrue, node.whenFalse]
          : [];
  return test(node) || inner.some((each) => someTerm(each, test));
}

export function isDivision(node: Expression): boolean {
  return node.kind === 'Binary' && (node.operator === '/' || node.operator === '%');
}

/** A value that touches a letter, a digit, a point or another value becomes a part of a longer word or number. */
export function standApart({ parts, holes }: Evaluate): boolean {
  const joins = (part: string | number | undefined, position: number): boolean =>
    typeof part === 'number' || /[\w.\x80-\uffff]/.test(part?.at(position) ?? '');
  return parts.every(
    (part, index) =>
      typeof part === 'string' ||
      holes[part]?.role === 'quoted' ||
      !(joins(parts[index - 1], -1) || joins(parts[index + 1], 0)),
  );
}
