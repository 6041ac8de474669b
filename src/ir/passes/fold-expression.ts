import { isRemovable, variableKey } from '../effects.js';
import type { Binary, Call, Choice, Concat, Constant, Expr, Literal, Node, Operator, Variable } from '../nodes.js';
import { mapOperands } from '../walk.js';
import { type Facts, type Known, UNKNOWN } from './knowledge.js';

/** Longer text is left to run time, so that copying a value cannot make the code much larger than its source. */
const MAX_FOLDED_TEXT = 1024;

/** Computes what it can of an expression, and records the expression's effects in `facts`. */
export function foldExpression(node: Expr, facts: Facts): Expr {
  switch (node.kind) {
    case 'Local':
      return copy(node, facts.locals.get(node.name), facts);
    case 'GetVariable':
      return copy(node, facts.variables.get(variableKey(node)), facts);
    case 'Binary':
      return foldBinary(node, facts);
    case 'Choice':
      return foldChoice(node, facts);
    default:
      return apply(
        mapOperands(node, (operand) => foldExpression(operand, facts)),
        facts,
      );
  }
}

/** Whether an argument stands in the way of no call at compile time. */
export function isKnown({ kind }: Expr): boolean {
  return kind === 'Literal' || kind === 'Position';
}

export function knownValue(node: Expr): Known {
  return node.kind === 'Literal' ? node.value : UNKNOWN;
}

/** Flattens a concatenation, and joins the literals that stand together in it. */
export function joinParts(node: Concat): Expr {
  const parts: Expr[] = [];
  const add = (part: Expr): void => {
    const last = parts.at(-1);
    if (!isText(part)) parts.push(part);
    else if (last && isText(last)) parts[parts.length - 1] = { ...last, value: last.value + part.value };
    else if (part.value !== '') parts.push(part);
  };
  for (const part of node.parts) {
    if (part.kind === 'Concat') part.parts.forEach(add);
    else add(spelt(part));
  }
  return parts.length > 1 ? { ...node, parts } : (parts[0] ?? replace(node, ''));
}

export function isText(node: Expr): node is Literal & { value: string } {
  return node.kind === 'Literal' && typeof node.value === 'string';
}

function spelt(part: Expr): Expr {
  return part.kind === 'Literal' && typeof part.value === 'number' ? { ...part, value: String(part.value) } : part;
}

/** Folds a node whose operands are folded already. */
function apply(node: Expr, facts: Facts): Expr {
  switch (node.kind) {
    case 'Assign':
      facts.locals.set(node.name, knownValue(node.value));
      return node;
    case 'Concat':
      return joinParts(node);
    case 'Not':
      return node.operand.kind === 'Literal' ? replace(node, !node.operand.value) : node;
    case 'Negate': {
      const value = knownValue(node.operand);
      return typeof value === 'number' || typeof value === 'bigint' ? replace(node, -value) : node;
    }
    case 'RunRoutine':
      facts.variables.wipe();
      facts.locals.wipe();
      return node;
    case 'Call':
      if (node.callee.effects.includes('sets')) forgetReached(node, facts);
      return replace(node, evaluate(node));
    case 'Invoke':
      facts.variables.wipe();
      return node;
    default:
      return node;
  }
}

/** Takes note that a node sets variables which it does not name. */
export function forgetReached(node: Node, { variables }: Facts): void {
  const reach = node.kind === 'Call' ? node.reach : undefined;
  if (!reach?.every((place) => place.kind === 'Variable' && place.name !== '')) variables.wipe();
  else for (const { name } of reach as readonly Variable[]) variables.set(variableKey(name), UNKNOWN);
}

function evaluate({ callee, args }: Call): Known {
  if (!args.every(isKnown)) return UNKNOWN;
  // A position shows only in a failure, which is left to run time.
  const values = args.map((arg) => (arg.kind === 'Position' ? '' : knownValue(arg)));
  if (callee.fold) return (callee.fold(...(values as never[])) as Constant) ?? UNKNOWN;
  if (callee.takesPage || callee.effects.some((effect) => effect !== 'throws')) return UNKNOWN;
  try {
    const result = callee.implementation(...(values as never[]));
    return isConstant(result) ? result : UNKNOWN;
  } catch {
    // The failure is for the run to report, if it gets this far.
    return UNKNOWN;
  }
}

function foldBinary(node: Binary, facts: Facts): Expr {
  const { operator } = node;
  const left = foldExpression(node.left, facts);
  if (operator !== '&&' && operator !== '||' && operator !== '??') {
    const right = foldExpression(node.right, facts);
    const result =
      left.kind === 'Literal' && right.kind === 'Literal' ? compute(left.value, operator, right.value) : UNKNOWN;
    return replace({ ...node, left, right }, result);
  }
  if (left.kind === 'Literal') {
    const decides = operator === '??' ? left.value !== undefined : Boolean(left.value) === (operator === '||');
    return decides ? left : foldExpression(node.right, facts);
  }
  const evaluated = facts.fork();
  const right = foldExpression(node.right, evaluated);
  facts.join([evaluated, facts.fork()]);
  return { ...node, left, right };
}

function foldChoice(node: Choice, facts: Facts): Expr {
  const test = foldExpression(node.test, facts);
  if (test.kind === 'Literal') return foldExpression(test.value ? node.whenTrue : node.whenFalse, facts);
  const forks = [facts.fork(), facts.fork()] as const;
  const [whenTrue, whenFalse] = [foldExpression(node.whenTrue, forks[0]), foldExpression(node.whenFalse, forks[1])];
  facts.join(forks);
  const agree = whenTrue.kind === 'Literal' && Object.is(whenTrue.value, knownValue(whenFalse));
  return agree && isRemovable(test) ? whenTrue : { ...node, test, whenTrue, whenFalse };
}

function compute(left: Constant, operator: Exclude<Operator, '&&' | '||' | '??'>, right: Constant): Known {
  if (operator === '===') return left === right;
  if (operator === '!==') return left !== right;
  if (typeof left === 'string' && typeof right === 'string') return order(left, operator, right);
  if (typeof left === 'bigint' && typeof right === 'bigint')
    return operator === '+' ? left + right : operator === '-' ? left - right : order(left, operator, right);
  if (typeof left !== 'number' || typeof right !== 'number') return UNKNOWN;
  const sums: Partial<Record<Operator, number>> = {
    '+': left + right,
    '-': left - right,
    '*': left * right,
    '/': left / right,
  };
  return sums[operator] ?? order(left, operator, right);
}

function order<T extends string | number | bigint>(left: T, operator: Operator, right: T): Known {
  const orders: Partial<Record<Operator, boolean>> = {
    '<': left < right,
    '<=': left <= right,
    '>': left > right,
    '>=': left >= right,
  };
  return orders[operator] ?? UNKNOWN;
}

/** Puts a stored value in the place of a read, while the module has room for copies. */
function copy(node: Expr, value: Known, { room }: Facts): Expr {
  const replaced = room.bytes > 0 ? replace(node, value) : node;
  if (replaced.kind === 'Literal') room.bytes -= sizeOf(replaced.value);
  return replaced;
}

function replace(node: Expr, value: Known): Expr {
  return value === UNKNOWN || sizeOf(value) > MAX_FOLDED_TEXT ? node : { kind: 'Literal', value, span: node.span };
}

function sizeOf(value: Constant): number {
  if (typeof value === 'string') return value.length;
  return typeof value !== 'object' || value instanceof RegExp
    ? 1
    : value.reduce<number>((sum, item) => sum + sizeOf(item), 0);
}

function isConstant(value: unknown): value is Constant {
  if (Array.isArray(value)) return value.every(isConstant);
  return value instanceof RegExp || ['string', 'number', 'bigint', 'boolean', 'undefined'].includes(typeof value);
}
