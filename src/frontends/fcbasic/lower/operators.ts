import { Builder } from '../../../ir/builder.js';
import { isRemovable } from '../../../ir/effects.js';
import type { Expr } from '../../../ir/nodes.js';
import type { Span } from '../../../ir/source.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import type { Operator, Relation } from '../syntax/ast.js';
import { type Context, foldLiterals } from './context.js';
import { convert, isNonZero, join, plain } from './convert.js';
import { fractionDropped, logicOnNumbers } from '../diagnostics.js';
import { ORDERS } from './markers.js';
import { CURRENCY, DATE, DOUBLE, LONG, STRING, type Scalar, type Type, VALUE, type Value } from './types.js';

const RELATIONS = { '=': '===', '<>': '!==', '<': '<', '<=': '<=', '>': '>', '>=': '>=' } as const;

/** What keeps a result inside its type. */
const CHECKS = { Long: f.long, Double: f.double, Currency: f.currency, Date: f.toDate };

const ROUNDERS = new Set([f.int, f.fix, f.round, f.intCurrency, f.fixCurrency, f.roundCurrency]);

type Numeric = typeof LONG | typeof DOUBLE | typeof CURRENCY | typeof DATE;

export const truth = (expr: Expr): Value => ({ type: LONG, expr, isBoolean: true });

export function lowerBinary(operator: Operator, a: Value, b: Value, span: Span, context: Context): Value {
  const [left, right] = [plain(a, context), plain(b, context)];
  const at = new Builder(span);
  const both = (type: Type): [Expr, Expr] => [convert(left, type, context), convert(right, type, context)];
  const has = ({ kind }: Type): boolean => left.type.kind === kind || right.type.kind === kind;
  if (has({ kind: 'Unknown' })) return context.fail(span);
  switch (operator) {
    case '&':
      return lowerJoin([left, right], span, context);
    case '/':
    case '^':
      return { type: DOUBLE, expr: context.compute(span, operator === '/' ? f.divide : f.power, ...both(DOUBLE)) };
    case '\\':
    case 'Mod':
      return {
        type: LONG,
        expr: context.compute(
          span,
          operator === 'Mod' ? f.remainder : f.quotient,
          truncated(left, operator, context),
          truncated(right, operator, context),
        ),
      };
    case 'And':
    case 'Or':
    case 'Xor': {
      context.program.truth.tested([left, right], { ...logicOnNumbers(operator), span });
      const [first, second] = [isNonZero(left, context), isNonZero(right, context)];
      if (operator === 'Xor') return truth(at.binary(first, '!==', second));
      // Both sides are always evaluated, which matters only if the second can fail or change something.
      if (isRemovable(second)) return truth(at.binary(first, operator === 'And' ? '&&' : '||', second));
      return truth(at.call(operator === 'And' ? f.both : f.either, first, second));
    }
    case '+':
    case '-':
    case '*': {
      if (operator === '+' && left.type.kind === 'String' && right.type.kind === 'String')
        return lowerBinary('&', left, right, span, context);
      if (has(VALUE)) {
        const [first, second] = both(VALUE);
        return { type: VALUE, expr: context.call(span, f.calculate, first, operator, second) };
      }
      const type = resultType(operator, left.type, right.type);
      if (operator === '*' && type === CURRENCY)
        return { type, expr: context.compute(span, f.multiplyCurrency, ...both(type)) };
      const [first, second] = both(type === DATE ? DOUBLE : type);
      return { type, expr: context.compute(span, CHECKS[type.kind], at.binary(first, operator, second)) };
    }
    default:
      return truth(compare(operator, left, right, at, context));
  }
}

export function lowerJoin(values: readonly Value[], span: Span, context: Context): Value {
  if (values.some(({ type }) => type.kind === 'Unknown')) return context.fail(span);
  return { type: STRING, expr: join(new Builder(span), values, context) };
}

export function lowerUnary(operator: 'Not' | '+' | '-', operand: Value, span: Span, context: Context): Value {
  const value = plain(operand, context);
  const at = new Builder(span);
  const { kind } = value.type;
  if (kind === 'Unknown') return value;
  if (operator === 'Not') context.program.truth.tested([value], { ...logicOnNumbers(operator), span });
  if (operator === 'Not') return truth(at.opposite(isNonZero(value, context)));
  if (kind === 'Value') return lowerBinary(operator, { type: LONG, expr: at.literal(0) }, value, span, context);
  const type = [LONG, CURRENCY, DATE].find((each) => each.kind === kind) ?? DOUBLE;
  const expr = convert({ ...value, numeral: undefined }, type, context);
  if (operator === '+') return { type, expr, numeral: value.numeral };
  const negated = foldLiterals({ kind: 'Negate', operand: expr, span });
  const numeral = value.numeral && `-${value.numeral}`.replace('--', '');
  return { type, expr: type === DOUBLE ? negated : context.compute(span, CHECKS[type.kind], negated), numeral };
}

function resultType(operator: '+' | '-' | '*', left: Type, right: Type): Numeric {
  const kinds = [left.kind, right.kind].map((kind) =>
    kind === 'String' || (kind === 'Date' && operator === '*') ? 'Double' : kind,
  );
  if (operator === '-' && kinds.every((kind) => kind === 'Date')) return DOUBLE;
  const order = operator === '*' ? [DOUBLE, CURRENCY] : [DATE, CURRENCY, DOUBLE];
  return order.find(({ kind }) => kinds.includes(kind)) ?? LONG;
}

function truncated(value: Value, operator: string, context: Context): Expr {
  if (value.type.kind === 'Long') return convert(value, LONG, context);
  const { type, expr } = value;
  const isWhole = expr.kind === 'Call' ? ROUNDERS.has(expr.callee) : Number.isInteger(context.constantOf(expr));
  if (!isWhole && (type.kind === 'Double' || type.kind === 'Currency'))
    context.program.report(expr.span, fractionDropped(operator));
  return context.compute(value.expr.span, f.truncate, convert(value, DOUBLE, context));
}

function compare(relation: Relation, left: Value, right: Value, at: Builder, context: Context): Expr {
  const type = commonType([left.type.kind, right.type.kind]);
  const [first, second] = [convert(left, type, context), convert(right, type, context)];
  if (type === VALUE) return at.binary(context.call(at.span, f.compare, first, second), RELATIONS[relation], 0);
  if (context.program.isPlain && (type.kind === 'String' || type.kind === 'Currency'))
    return at.binary(at.call(ORDERS[type.kind], first, second), RELATIONS[relation], 0);
  return at.binary(first, RELATIONS[relation], second);
}

function commonType(kinds: readonly Type['kind'][]): Scalar {
  if (kinds.includes('Value')) return VALUE;
  if (kinds.every((kind) => kind === 'String')) return STRING;
  if (kinds.includes('String') && kinds.includes('Date')) return DATE;
  return kinds.includes('Currency') && kinds.every((kind) => kind === 'Currency' || kind === 'Long')
    ? CURRENCY
    : DOUBLE;
}
