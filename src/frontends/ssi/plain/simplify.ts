// Shorter ways to say one expression, whose operands are as short as they get.
import { Builder, literalText } from '../../../ir/builder.js';
import { isRemovable } from '../../../ir/effects.js';
import type { Apply, Binary, Choice, Expr } from '../../../ir/nodes.js';
import { joinParts } from '../../../ir/passes/fold-expression.js';
import { echo, escapeHtml, isCallOf } from './callees.js';

export function simplified(node: Expr, isDefined: (operand: Expr) => boolean): Expr {
  const at = new Builder(node.span);
  switch (node.kind) {
    case 'Binary':
      return simplerBinary(node, isDefined);
    case 'Choice':
      return simplerChoice({ ...node, test: asTest(node.test) });
    case 'Not':
      return node.operand.kind === 'Not'
        ? asBooleanValue(asTest(node.operand.operand))
        : at.opposite(asTest(node.operand));
    case 'Concat':
      return joinParts(node);
    case 'Apply':
      return simplerMethod(node);
    case 'Fields':
      return { ...node, fields: node.fields.filter(([, value]) => !isNothing(value)) };
    case 'Call': {
      const [text] = isCallOf(node, echo) ? node.args : [];
      if (text && isDefined(text)) return at.call(escapeHtml, text);
      // TypeScript does not know that a second look at a variable finds what the first did.
      const mayLack = (arg: Expr, index: number): boolean =>
        node.callee.parameters[index]?.type === 'string' &&
        (arg.kind === 'Element' || (arg.kind === 'Call' && arg.callee.returns === 'unknown') || isNothing(arg)) &&
        node.callee.parameters[index].arity === 'one';
      return { ...node, args: node.args.map((arg, index) => (mayLack(arg, index) ? orBlank(arg) : arg)) };
    }
    default:
      return node;
  }
}

function orBlank(node: Expr): Expr {
  const at = new Builder(node.span);
  return isNothing(node) ? at.literal('') : at.binary(node, '??', '');
}

/** For a place where only its truth counts. */
export function asTest(node: Expr): Expr {
  const at = new Builder(node.span);
  if (node.kind === 'Not' && node.operand.kind === 'Not') return asTest(node.operand.operand);
  if (isMethod(node, 'exec')) return { ...node, callee: { ...node.callee, name: 'test' } };
  if (node.kind !== 'Binary') return node;
  const { left, operator, right } = node;
  if (operator === '&&' || operator === '||') return at.binary(asTest(left), operator, asTest(right));
  const text = operator === '!==' && literalText(right) === '' ? withoutBlank(left) : undefined;
  return text && (text.kind === 'Local' || text.kind === 'Member' || text.kind === 'Call') ? text : node;
}

function asBooleanValue(test: Expr): Expr {
  const at = new Builder(test.span);
  const isBoolean =
    test.kind === 'Not' || isMethod(test, 'test') || (test.kind === 'Binary' && /[=<>]/.test(test.operator));
  return isBoolean ? test : at.not(at.not(test));
}

function simplerBinary(node: Binary, isDefined: (operand: Expr) => boolean): Expr {
  const at = new Builder(node.span);
  const { left, operator, right } = node;
  if (operator === '??') return isDefined(left) ? left : isNothing(left) ? right : node;
  if (operator !== '===' && operator !== '!==') return node;
  if (left.kind === 'Literal' && right.kind === 'Literal')
    return at.literal((left.value === right.value) === (operator === '==='));
  const text = literalText(right);
  if (text === undefined || withoutBlank(left) === left) return node;
  return text !== '' ? { ...node, left: withoutBlank(left) } : operator === '===' ? at.not(withoutBlank(left)) : node;
}

function simplerChoice(node: Choice): Expr {
  const { test, whenTrue, whenFalse } = node;
  if (test.kind === 'Literal') return test.value ? whenTrue : whenFalse;
  // `match ? (match?.[1] ?? '') : ''` asks twice.
  const group = withoutBlank(whenTrue);
  const groups =
    group.kind === 'Element' && group !== whenTrue && literalText(whenFalse) === '' ? group.object : undefined;
  return test.kind === 'Local' && groups?.kind === 'Local' && groups.name === test.name ? whenTrue : node;
}

/** `[a, b].every(Boolean)` is for a `b` that must be evaluated. */
function simplerMethod(node: Apply): Expr {
  const list = isMethod(node, 'every') || isMethod(node, 'some') ? node.callee.object : undefined;
  const [left, right] = list?.kind === 'List' ? list.items : [];
  if (!left || !right || !isRemovable(right)) return node;
  return new Builder(node.span).binary(left, isMethod(node, 'every') ? '&&' : '||', right);
}

function isMethod<Name extends string>(
  node: Expr,
  name: Name,
): node is Apply & { callee: Extract<Expr, { kind: 'Member' }> & { name: Name } } {
  return node.kind === 'Apply' && node.callee.kind === 'Member' && node.callee.name === name;
}

/** `a`, for `a ?? ''`. */
function withoutBlank(node: Expr): Expr {
  return node.kind === 'Binary' && node.operator === '??' && literalText(node.right) === '' ? node.left : node;
}

function isNothing(node: Expr): boolean {
  return node.kind === 'Literal' && node.value === undefined;
}
