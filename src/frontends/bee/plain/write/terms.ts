// An expression's tree as JavaScript's own operators, as far as the kinds of its values allow.
import { type Builder, literalText } from '../../../../ir/builder.js';
import type { Expr, Operator } from '../../../../ir/nodes.js';
import { GLOBAL } from '../../../../ir/types.js';
import type { Expression } from '../../../../runtime/bee/macros/ast.js';
import { isNumeric } from '../../../../runtime/bee/values/numbers.js';
import { isTrue, operand } from '../../../../runtime/bee/values/operators.js';
import { indexOfHole, piecesOf } from '../../syntax/skeleton.js';
import { BLANK, INTEGER, type Kind, NUMBER, WORD, isOnly, joinedKind, kindOfText } from '../model/kinds.js';
import { asNumber, asPart, asText } from './coercions.js';
import { isSmall } from './conversions.js';
import { type Value, helper } from './writer.js';

/** A `truth` is written as `1` or blank. `bare` is a text with no quotes, which is a number if it looks like one. */
export interface Term {
  readonly type: 'string' | 'bare' | 'number' | 'truth' | 'mixed';
  readonly expr: Expr;
  readonly kind: Kind;
}

export class Terms {
  /** Those that may be 0, which makes the whole expression false. */
  readonly divisors: Expr[] = [];
  readonly #at: Builder;
  readonly #values: readonly Value[];
  readonly #decode: (bytes: string) => string;

  constructor(at: Builder, values: readonly Value[], decode: (bytes: string) => string) {
    this.#at = at;
    this.#values = values;
    this.#decode = decode;
  }

  of(node: Expression): Term {
    const at = this.#at;
    switch (node.kind) {
      case 'Word':
        return this.#word(node.text);
      case 'String':
        return this.#joined(
          piecesOf(node.text).map((piece) => this.#values[indexOfHole(piece)] ?? this.#literal(piece)),
        );
      case 'Choice': {
        const [test, yes, no] = [this.truth(this.of(node.test)), this.of(node.whenTrue), this.of(node.whenFalse)];
        if (yes.type === no.type)
          return { type: yes.type, expr: at.choice(test, yes.expr, no.expr), kind: yes.kind | no.kind };
        return {
          type: 'mixed',
          expr: at.choice(test, this.#operand(yes), this.#operand(no)),
          kind: this.text(yes).kind | this.text(no).kind,
        };
      }
      case 'Unary': {
        const inner = this.of(node.operand);
        if (node.operator === '!') return truthOf(at.opposite(this.truth(inner)));
        const number = this.#number(inner);
        const negated: Expr =
          number.kind === 'Literal'
            ? at.literal(0 - Number(number.value))
            : { kind: 'Negate', operand: number, span: at.span };
        return {
          type: 'number',
          expr: node.operator === '-' ? negated : number,
          kind: isWhole(inner) ? INTEGER : NUMBER,
        };
      }
      case 'Binary':
        return this.#binary(node.operator, this.of(node.left), this.of(node.right));
    }
  }

  truth(term: Term): Expr {
    const at = this.#at;
    const { type, expr, kind } = term;
    if (type === 'truth') return expr;
    if (expr.kind === 'Literal') return at.literal(isTrue(expr.value as string | number));
    if (
      expr.kind === 'Choice' &&
      expr.whenTrue.kind === 'Literal' &&
      expr.whenTrue.value === 1 &&
      expr.whenFalse.kind === 'Literal' &&
      expr.whenFalse.value === 0
    )
      return expr.test;
    if (type === 'number' || (type === 'bare' && isOnly(kind, BLANK | INTEGER)))
      return at.binary(this.#number(term), '!==', 0);
    return helper(at, 'isTrue', [this.#operand(term)]);
  }

  /** What `(expr)` gives. */
  text(term: Term): Value {
    const { type, expr, kind } = term;
    if (type === 'truth') return { expr: this.#at.choice(expr, '1', ''), holding: 'text', kind: INTEGER | BLANK };
    if (type === 'number' || type === 'string') return { expr, holding: type === 'number' ? type : 'text', kind };
    return { expr: helper(this.#at, 'toText', [this.#operand(term)]), holding: 'text', kind: kind | NUMBER };
  }

  /** Two texts, as `switch` and `==` compare them. */
  equality(left: Term, right: Term): Expr {
    return this.#binary('==', left, right).expr;
  }

  #binary(operator: Extract<Expression, { kind: 'Binary' }>['operator'], left: Term, right: Term): Term {
    const at = this.#at;
    const numbers = (mark: Operator): Expr => at.binary(this.#number(left), mark, this.#number(right));
    switch (operator) {
      case 'and':
      case 'or':
      case 'xor':
        return truthOf(
          at.binary(this.truth(left), ({ and: '&&', or: '||', xor: '!==' } as const)[operator], this.truth(right)),
        );
      case '.':
        return this.#joined([this.text(left), this.text(right)]);
      case '+':
      case '-': {
        const hasStep = [left, right].some(({ expr }) => expr.kind === 'Literal' && isSmall(expr.value));
        return {
          type: 'number',
          expr: numbers(operator),
          kind: isWhole(left) && isWhole(right) && hasStep ? INTEGER : NUMBER,
        };
      }
      case '*':
        return { type: 'number', expr: numbers('*'), kind: NUMBER };
      case '/':
        return {
          type: 'number',
          expr: at.binary(this.#number(left), '/', this.#divisor(this.#number(right))),
          kind: NUMBER,
        };
      case '%':
        return {
          type: 'number',
          expr: at.binary(this.#whole(left), '%', this.#divisor(this.#whole(right))),
          kind: isWhole(left) ? INTEGER : NUMBER,
        };
      default:
        return truthOf(this.#comparison(operator, left, right));
    }
  }

  #comparison(operator: '==' | '!=' | '===' | '!==' | '<' | '<=' | '>' | '>=', left: Term, right: Term): Expr {
    const at = this.#at;
    const mark = operator === '==' ? '===' : operator === '!=' ? '!==' : operator;
    const types = [left.type, right.type];
    const isStrict = mark === operator && operator.length === 3;
    const isLoose = types.includes('truth') || types.includes('mixed');
    if (isStrict ? types.every((type) => type === 'number') : types.includes('number') && !isLoose)
      return at.binary(this.#number(left), mark, this.#number(right));
    const [a, b] = [this.#operand(left), this.#operand(right)];
    if (mark !== '===' && mark !== '!==') return at.binary(helper(at, 'compare', [a, b]), mark, 0);
    const areTexts = types.every((type) => type === 'string');
    if (isStrict && !areTexts)
      return this.#opposed(
        mark,
        at.method(at.reference('Object', GLOBAL), 'is', [withoutSign(at, left, a), withoutSign(at, right, b)], []),
      );
    if (isStrict || (areTexts && [a, b].some((each) => !isNumeric(literalText(each) ?? '0'))))
      return at.binary(a, mark, b);
    return this.#opposed(mark, helper(at, 'equals', [a, b]));
  }

  #opposed(mark: '===' | '!==', test: Expr): Expr {
    return mark === '===' ? test : this.#at.not(test);
  }

  #word(text: string): Term {
    const value = this.#values[indexOfHole(text)];
    if (!value) {
      const constant = operand(text);
      if (typeof constant === 'string')
        return { type: 'string', expr: this.#at.literal(this.#decode(text)), kind: WORD };
      if (typeof constant === 'boolean') return truthOf(this.#at.literal(constant));
      return { type: 'number', expr: this.#at.literal(constant), kind: isSmall(constant) ? INTEGER : NUMBER };
    }
    const { holding, kind } = value;
    if (holding === 'flag' || (holding === 'number' && isOnly(kind, INTEGER)))
      return { type: 'number', expr: asNumber(value), kind };
    // The text of any other number has fewer digits than the number itself.
    return { type: isOnly(kind, WORD) && kind !== 0 ? 'string' : 'bare', expr: asText(value).expr, kind };
  }

  #literal(text: string): Value {
    return { expr: this.#at.literal(this.#decode(text)), holding: 'text', kind: kindOfText(text) };
  }

  #joined(parts: readonly Value[]): Term {
    const [only] = parts;
    const expr = only && parts.length === 1 ? asText(only).expr : this.#at.concat(parts.map(asPart));
    return { type: 'string', expr, kind: parts.reduce((kind, part) => joinedKind(kind, part.kind), BLANK) };
  }

  #operand({ type, expr }: Term): Expr {
    return type === 'bare' ? helper(this.#at, 'numberOrText', [expr]) : expr;
  }

  #number({ type, expr, kind }: Term): Expr {
    if (type === 'mixed') return helper(this.#at, 'toNumber', [expr]);
    return asNumber({ expr, kind, holding: type === 'number' ? 'number' : type === 'truth' ? 'flag' : 'text' });
  }

  #whole(term: Term): Expr {
    const number = this.#number(term);
    if (number.kind === 'Literal') return this.#at.literal(Math.trunc(Number(number.value)));
    return isWhole(term) ? number : this.#at.method(this.#at.reference('Math', GLOBAL), 'trunc', [number], []);
  }

  #divisor(number: Expr): Expr {
    if (number.kind !== 'Literal' || number.value === 0) this.divisors.push(number);
    return number;
  }
}

function truthOf(expr: Expr): Term {
  return { type: 'truth', expr, kind: INTEGER | BLANK };
}

function isWhole({ type, kind }: Term): boolean {
  return type !== 'mixed' && isOnly(kind, INTEGER | BLANK);
}

/** `Object.is` would tell 0 from -0. */
function withoutSign(at: Builder, { type }: Term, value: Expr): Expr {
  return type === 'number' && value.kind !== 'Literal' ? at.binary(value, '+', 0) : value;
}
