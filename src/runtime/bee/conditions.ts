import { mark, plain } from '../marks.js';
import type { PageContext } from '../page.js';
import { quote } from '../problem.js';
import type { BinaryOperator, Expression } from './ast.js';
import { parse } from './condition.generated.js';
import {
  type Operand,
  asNumber,
  asString,
  compare,
  divide,
  identical,
  isTrue,
  operand,
  remainder,
  unlessDividedByZero,
} from './operators.js';
import { badCondition } from './problems.js';

/**
 * Evaluates an expression whose form is known only now. A blank or malformed one is false.
 * @builtin acts
 */
export function evaluate(page: PageContext, text: string, place: string): Operand {
  const tree = parseCondition(text);
  if (tree === undefined) page.report(badCondition(`${quote(plain(text))} cannot be read`), place);
  return tree ? unlessDividedByZero(page, valueOf(page, tree), place) : false;
}

/**
 * What a value gives between quotes belongs to that string. Its marks cannot stand in compiled code.
 * @builtin state
 */
export function protectQuotes(text: string): string {
  return text.replace(/["'\\]/g, mark);
}

/** `null` for a blank condition, and `undefined` for a malformed one. */
export function parseCondition(text: string): Expression | null | undefined {
  try {
    return parse(text, { startRule: 'Condition' });
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** The quote that is open after `text`, given the one that was open before it. Blank for none. */
export function openQuoteAfter(text: string, before: string): string {
  let open = before;
  for (const [token] of text.matchAll(/\\[^]|["']/g)) {
    if (token === open) open = '';
    else if (open === '' && token.length === 1) open = token;
  }
  return open;
}

function valueOf(page: PageContext, node: Expression): Operand {
  switch (node.kind) {
    case 'Word':
      return operand(node.text);
    case 'String':
      return node.text;
    case 'Choice':
      return valueOf(page, isTrue(valueOf(page, node.test)) ? node.whenTrue : node.whenFalse);
    case 'Unary': {
      const value = valueOf(page, node.operand);
      return node.operator === '!' ? !isTrue(value) : node.operator === '-' ? 0 - asNumber(value) : asNumber(value);
    }
    case 'Binary': {
      const left = valueOf(page, node.left);
      if (node.operator === 'and') return isTrue(left) && isTrue(valueOf(page, node.right));
      if (node.operator === 'or') return isTrue(left) || isTrue(valueOf(page, node.right));
      return combine(page, left, node.operator, valueOf(page, node.right));
    }
  }
}

function combine(
  page: PageContext,
  left: Operand,
  operator: Exclude<BinaryOperator, 'and' | 'or'>,
  right: Operand,
): Operand {
  // oxfmt-ignore
  switch (operator) {
    case 'xor': return isTrue(left) !== isTrue(right);
    case '==': return compare(left, right) === 0;
    case '!=': return compare(left, right) !== 0;
    case '===': return identical(left, right);
    case '!==': return !identical(left, right);
    case '<': return compare(left, right) < 0;
    case '<=': return compare(left, right) <= 0;
    case '>': return compare(left, right) > 0;
    case '>=': return compare(left, right) >= 0;
    case '.': return asString(left) + asString(right);
    case '+': return asNumber(left) + asNumber(right);
    case '-': return asNumber(left) - asNumber(right);
    case '*': return asNumber(left) * asNumber(right);
    case '/': return divide(page, asNumber(left), asNumber(right));
    case '%': return remainder(page, asNumber(left), asNumber(right));
  }
}
