import type { Builtin } from '../../../../ir/builtin.js';
import type { Binary, Call, Expr } from '../../../../ir/nodes.js';
import { fcbasic as f } from '../../../fcbasic.generated.js';

/** The least and the most that a whole number can be. */
export type Range = readonly [least: number, most: number];

/** For each use of an element, the ranges of its indexes. */
export type IndexRanges = Map<Call, readonly Range[]>;

type LookUp = (local: string) => Range | undefined;

export const LONG_RANGE: Range = [-(2 ** 31), 2 ** 31 - 1];

/** No engine has a longer string. */
const POSITIONS: Range = [0, 2 ** 30];

const RESULTS = new Map<Builtin, Range>([
  [f.len, POSITIONS],
  [f.inStr, POSITIONS],
  [f.inStrFrom, POSITIONS],
  [f.inStrRev, POSITIONS],
  [f.asc, [0, 0xffff]],
  [f.sgn, [-1, 1]],
]);

export const isWithin = (inner: Range, outer: Range): boolean => inner[0] >= outer[0] && inner[1] <= outer[1];

/** Nothing, unless the form of the expression shows that it is a whole number. */
export function rangeOf(node: Expr, lookUp: LookUp): Range | undefined {
  switch (node.kind) {
    case 'Literal':
      return Number.isInteger(node.value) ? [node.value as number, node.value as number] : undefined;
    case 'Local':
      return lookUp(node.name);
    case 'Call':
      return rangeOfCall(node, lookUp);
    case 'Binary':
      return combine(node, (operand) => rangeOf(operand, lookUp));
    default:
      return undefined;
  }
}

/** For a Long, or for arithmetic on Longs that has yet to be checked. */
export function rangeOfLong(node: Expr, lookUp: LookUp): Range {
  if (node.kind === 'Binary') return combine(node, (operand) => rangeOfLong(operand, lookUp)) ?? [-Infinity, Infinity];
  if (node.kind !== 'Negate') return rangeOf(node, lookUp) ?? LONG_RANGE;
  const [least, most] = rangeOfLong(node.operand, lookUp);
  return [-most, -least];
}

/** Whether arithmetic on Longs is sure to give a Long as it stands. Minus zero is none. */
export function isLong(node: Expr, lookUp: LookUp): boolean {
  const range = rangeOfLong(node, lookUp);
  const isProduct = node.kind === 'Binary' && node.operator === '*';
  const isSigned =
    node.kind === 'Negate' || (isProduct && [node.left, node.right].some((each) => rangeOfLong(each, lookUp)[0] < 0));
  return isWithin(range, LONG_RANGE) && !(isSigned && isWithin([0, 0], range));
}

function rangeOfCall({ callee, args: [first, second] }: Call, lookUp: LookUp): Range | undefined {
  if (!first || (callee !== f.long && callee !== f.remainder && callee !== f.quotient)) return RESULTS.get(callee);
  const [least, most] = rangeOfLong(first, lookUp);
  if (!second || callee === f.long) return [Math.max(least, LONG_RANGE[0]), Math.min(most, LONG_RANGE[1])];
  const [low, high] = rangeOfLong(second, lookUp);
  if (callee === f.quotient)
    return low > 0 ? [Math.min(0, (least / low) | 0), Math.max(0, (most / low) | 0)] : LONG_RANGE;
  const largest = Math.max(-low, high) - 1;
  return [least < 0 ? -largest : 0, most > 0 ? largest : 0];
}

function combine({ operator, left, right }: Binary, measure: (operand: Expr) => Range | undefined): Range | undefined {
  if (operator !== '+' && operator !== '-' && operator !== '*') return undefined;
  const [a, b] = [measure(left), measure(right)];
  if (!a || !b) return undefined;
  if (operator !== '*') return operator === '+' ? [a[0] + b[0], a[1] + b[1]] : [a[0] - b[1], a[1] - b[0]];
  const products = a.flatMap((x) => b.map((y) => x * y));
  return [Math.min(...products), Math.max(...products)];
}
