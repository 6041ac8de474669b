import { Builder } from '../../../ir/builder.js';
import type { Builtin } from '../../../ir/builtin.js';
import type { Expr } from '../../../ir/nodes.js';
import { fcbasic } from '../../fcbasic.generated.js';
import type { Context } from './context.js';
import { notAValue, typeMismatch } from '../diagnostics.js';
import {
  DOUBLE,
  STRING,
  type Scalar,
  type ScalarKind,
  type Type,
  VALUE,
  type Value,
  describe,
  isSame,
  isScalar,
} from './types.js';

const f = fcbasic;

/** The steps from one type to another. Where there are none, the value stays as it is. */
const STEPS: Readonly<Record<ScalarKind, Partial<Record<ScalarKind, readonly Builtin[]>>>> = {
  Long: { Currency: [f.longToCurrency], Date: [f.toDate], String: [f.longText] },
  Double: { Long: [f.toLong], Currency: [f.toCurrency], Date: [f.toDate], String: [f.doubleText] },
  Date: { Long: [f.toLong], Currency: [f.toCurrency], String: [f.dateText], Value: [f.dynamicDate] },
  Currency: {
    Long: [f.currencyToLong],
    Double: [f.currencyToDouble],
    Date: [f.currencyToDouble, f.toDate],
    String: [f.currencyText],
  },
  String: {
    Long: [f.parseNumber, f.toLong],
    Double: [f.parseNumber],
    Currency: [f.parseCurrency],
    Date: [f.parseDate],
  },
  Value: {
    Long: [f.valueToDouble, f.toLong],
    Double: [f.valueToDouble],
    Currency: [f.valueToCurrency],
    Date: [f.valueToDate],
    String: [f.valueText],
  },
};

const HINTS: Partial<Record<Type['kind'], string>> = {
  Array: 'Name one element, with its index in brackets.',
  Nothing: 'Only a Function gives a value.',
};

/** A number, a date or a text, or else an error. */
export function plain(value: Value, context: Context): Value {
  const { type, expr } = value;
  if (isScalar(type) || type.kind === 'Unknown') return value;
  if (type.kind === 'Object' && type.name === 'Column')
    return { type: VALUE, expr: context.call(expr.span, f.columnData, expr) };
  return context.fail(
    expr.span,
    notAValue(describe(type), HINTS[type.kind] ?? 'Name one of its members, after a dot.'),
  );
}

/** As in an assignment. A record or an array is not copied. */
export function convert(original: Value, to: Type, context: Context): Expr {
  const [item, wanted] = [original.type, to].map((type) => (type.kind === 'Array' ? type.item : undefined));
  if (
    to.kind === 'Array' &&
    item?.kind === 'String' &&
    wanted?.kind === 'String' &&
    isSame(original.type, { ...to, item })
  ) {
    const { expr } = original;
    return fitsIn(item, wanted) ? expr : new Builder(expr.span).call(f.cutEach, expr, wanted.length);
  }
  if (!isScalar(to)) {
    if (!isSame(original.type, to))
      context.fail(original.expr.span, typeMismatch(describe(to), describe(original.type)));
    return original.expr;
  }
  const { type, expr, isBoolean, numeral } = plain(original, context);
  if (!isScalar(type)) return expr;
  const { span } = expr;
  const at = new Builder(span);
  const { isPlain } = context.program;
  // A constant keeps its name, unless it has more digits than a Double.
  const isNamed = isPlain && expr.kind === 'Local' && /^-?[\d.]{1,15}$/.test(numeral ?? '');
  if (to.kind === 'Currency' && numeral !== undefined && !isNamed)
    return context.compute(span, f.parseCurrency, numeral);
  const start = !isBoolean
    ? expr
    : expr.kind === 'Literal' && !isPlain
      ? at.literal(expr.value ? -1 : 0)
      : at.choice(expr, -1, 0);
  const converted = (STEPS[type.kind][to.kind] ?? []).reduce(
    (input, step) => context.compute(span, step, input),
    start,
  );
  return fitsIn(type, to) ? converted : context.compute(span, f.cut, converted, to.length);
}

/** Whether a value is not 0: the truth of loop tests and of the logical operators. */
export function isNonZero(value: Value, context: Context): Expr {
  return value.isBoolean ? value.expr : new Builder(value.expr.span).binary(convert(value, DOUBLE, context), '!==', 0);
}

/** Joins values as texts. */
export function join(at: Builder, values: readonly Value[], context: Context): Expr {
  const parts = values
    .map((value) => convert(value, STRING, context))
    .flatMap((text) => (text.kind === 'Concat' ? text.parts : text))
    .filter((part) => part.kind !== 'Literal' || part.value !== '');
  // Beside another part, a whole number needs no call.
  const bare = (part: Expr): Expr =>
    parts.length > 1 && part.kind === 'Call' && part.callee === f.longText ? (part.args[0] ?? part) : part;
  return at.concat(parts.map(bare));
}

function fitsIn(from: Scalar, to: Scalar): boolean {
  return to.length === undefined || (from.length ?? Infinity) <= to.length;
}
