import type { Builder } from '../../../../ir/builder.js';
import type { Call, Expr } from '../../../../ir/nodes.js';
import type { Expression } from '../../../../runtime/bee/macros/ast.js';
import { operand } from '../../../../runtime/bee/values/operators.js';
import { bee } from '../../../bee.generated.js';
import { hasHoles, indexOfHole, piecesOf } from '../../syntax/skeleton.js';
import { someTerm } from '../../syntax/trees.js';
import { bounded } from './positions.js';

/** A `flag` is a truth that stands for the number 1 or 0, as a conversion's does. */
export interface Term {
  readonly type: 'string' | 'number' | 'boolean' | 'flag' | 'any';
  readonly expr: Expr;
}

/** The number or the truth that a text spells, if it has just been made from one. */
export function scalarIn(text: Expr): Call | undefined {
  const inner = text.kind === 'Call' && text.callee === bee.toText ? text.args[0] : undefined;
  return inner?.kind === 'Call' ? inner : undefined;
}

/** Turns the tree of an expression into JavaScript's own operators, as far as its types allow. */
export class TermCompiler {
  readonly #at: Builder;
  /** The text of each value. */
  readonly #values: readonly Expr[];
  /** Whether the values are still to be expanded, so that `&&` and `||` must not skip one. */
  readonly #isEager: boolean;

  constructor(at: Builder, values: readonly Expr[], isEager: boolean) {
    this.#at = at;
    this.#values = values;
    this.#isEager = isEager;
  }

  term(node: Expression): Term {
    const at = this.#at;
    switch (node.kind) {
      case 'Word':
        return this.#word(node.text);
      case 'String': {
        const parts = piecesOf(node.text).map((piece) => this.#values[indexOfHole(piece)] ?? at.literal(piece));
        return { type: 'string', expr: bounded(at.concat(parts)) };
      }
      case 'Choice':
        return {
          type: 'any',
          expr: at.choice(
            asTruth(at, this.term(node.test)),
            asOperand(at, this.term(node.whenTrue)),
            asOperand(at, this.term(node.whenFalse)),
          ),
        };
      case 'Unary': {
        const inner = this.term(node.operand);
        if (node.operator === '!') return { type: 'boolean', expr: at.not(asTruth(at, inner)) };
        return {
          type: 'number',
          expr: node.operator === '-' ? at.binary(0, '-', asNumber(at, inner)) : asNumber(at, inner),
        };
      }
      case 'Binary':
        return this.#binary(node);
    }
  }

  #word(text: string): Term {
    const hole = this.#values[indexOfHole(text)];
    const scalar = hole && scalarIn(hole);
    if (scalar) return { type: scalar.callee.returns === 'boolean' ? 'flag' : 'number', expr: scalar };
    if (hole) return { type: 'any', expr: this.#at.call(bee.operand, hole) };
    const value = operand(text);
    return {
      type: typeof value === 'string' ? 'string' : typeof value === 'number' ? 'number' : 'boolean',
      expr: this.#at.literal(value),
    };
  }

  #binary(node: Extract<Expression, { kind: 'Binary' }>): Term {
    const at = this.#at;
    const { operator } = node;
    const terms = [this.term(node.left), this.term(node.right)] as const;
    const both = (convert: typeof asTruth): [Expr, Expr] => [convert(at, terms[0]), convert(at, terms[1])];
    const infix = (convert: typeof asTruth, mark: Parameters<Builder['binary']>[1]): Expr =>
      at.binary(convert(at, terms[0]), mark, convert(at, terms[1]));
    const truth = (expr: Expr): Term => ({ type: 'boolean', expr });
    switch (operator) {
      case 'and':
      case 'or': {
        const mustExpand = this.#isEager && someTerm(node.right, (each) => 'text' in each && hasHoles(each.text));
        return truth(
          mustExpand
            ? at.call(operator === 'and' ? bee.both : bee.either, ...both(asTruth))
            : infix(asTruth, operator === 'and' ? '&&' : '||'),
        );
      }
      case 'xor':
        return truth(infix(asTruth, '!=='));
      case '.':
        return { type: 'string', expr: bounded(at.concat(both(asString))) };
      case '+':
      case '-':
      case '*':
        return { type: 'number', expr: infix(asNumber, operator) };
      case '/':
      case '%':
        return { type: 'number', expr: at.call(operator === '/' ? bee.divide : bee.remainder, ...both(asNumber)) };
      default: {
        const order = operator === '==' ? '===' : operator === '!=' ? '!==' : operator;
        if (terms.every(({ type }) => type === 'number' || type === 'flag')) return truth(infix(asNumber, order));
        if (order !== '===' && order !== '!==')
          return truth(at.binary(at.call(bee.compare, ...both(asOperand)), order, 0));
        const test = at.call(operator === order ? bee.identical : bee.equals, ...both(asOperand));
        return truth(order === '===' ? test : at.not(test));
      }
    }
  }
}

export function asOperand(at: Builder, { type, expr }: Term): Expr {
  return type === 'flag' ? at.choice(expr, 1, 0) : expr;
}

export function asTruth(at: Builder, { type, expr }: Term): Expr {
  return type === 'boolean' || type === 'flag' ? expr : at.call(bee.isTrue, expr);
}

function asNumber(at: Builder, term: Term): Expr {
  return term.type === 'number' || term.type === 'flag' ? asOperand(at, term) : at.call(bee.asNumber, term.expr);
}

export function asString(at: Builder, term: Term): Expr {
  return term.type === 'string' ? term.expr : at.call(bee.asString, asOperand(at, term));
}
