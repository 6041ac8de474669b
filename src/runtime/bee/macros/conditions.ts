import { inPieces, mark, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { Overrun, pastLimit, quote } from '../../core/problem.js';
import type { BinaryOperator, Expression } from './ast.js';
import { parse } from './condition.generated.js';
import { checkTextSize, checkTimeFor, reserveWork } from '../limits.js';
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
} from '../values/operators.js';
import { badCondition } from '../problems.js';

type Operation = Exclude<Expression, { kind: 'Word' | 'String' }>;

/** What the parser needs for an operator and its operand. */
const NODE_BYTES = 320;

/**
 * Evaluates an expression whose form is known only now. A blank or malformed one is false.
 * @builtin acts
 */
export function evaluate(page: PageContext, text: string, place: string): Operand {
  page.place = place;
  checkTextSize(page, text.length);
  reserveWork(page, text);
  page.allocate(countOperators(text) * NODE_BYTES);
  const tree = parseCondition(text, page.world.settings.limits.nesting);
  if (tree === undefined) page.report(badCondition(`${quote(plain(text))} cannot be read`), place);
  return tree ? unlessDividedByZero(page, valueOf(page, tree), place) : false;
}

/**
 * What a value gives between quotes belongs to that string. Its marks cannot stand in compiled code.
 * @builtin state
 */
export function protectQuotes(text: string): string {
  return inPieces(text, (piece) => piece.replace(/["'\\]/g, mark));
}

/** `null` for a blank condition, and `undefined` for a malformed one. One that is too deep throws. */
export function parseCondition(text: string, nesting: number): Expression | null | undefined {
  const tooDeep = (): Error => new Overrun(pastLimit('nesting', nesting, 'brackets inside each other'));
  try {
    return parse(text, { startRule: 'Condition', nesting, tooDeep });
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

/** At least as many as there are, since it looks only at their characters. */
export function countOperators(text: string): number {
  let count = 0;
  for (const operator = /[-+*/%.!<>=&|?]|\b(and|x?or)\b/gi; operator.test(text);) count++;
  return count;
}

/** A chain of operators leans to the left, and can be of any length. So only brackets cost stack. */
function valueOf(page: PageContext, tree: Expression): Operand {
  const chain: Operation[] = [];
  let node = tree;
  for (; node.kind !== 'Word' && node.kind !== 'String'; node = firstOperand(node)) chain.push(node);
  const first = node.kind === 'Word' ? operand(node.text) : node.text;
  return chain.reduceRight((left, operation) => apply(page, operation, left), first);
}

function apply(page: PageContext, node: Operation, left: Operand): Operand {
  switch (node.kind) {
    case 'Choice':
      return valueOf(page, isTrue(left) ? node.whenTrue : node.whenFalse);
    case 'Unary':
      return node.operator === '!' ? !isTrue(left) : node.operator === '-' ? 0 - asNumber(left) : asNumber(left);
    case 'Binary':
      checkTimeFor(page, typeof left === 'string' ? left.length : 0);
      if (node.operator === 'and') return isTrue(left) && isTrue(valueOf(page, node.right));
      if (node.operator === 'or') return isTrue(left) || isTrue(valueOf(page, node.right));
      return combine(page, left, node.operator, valueOf(page, node.right));
  }
}

function firstOperand(node: Operation): Expression {
  return node.kind === 'Binary' ? node.left : node.kind === 'Unary' ? node.operand : node.test;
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
