import { Builder } from '../../../ir/builder.js';
import type { Expr } from '../../../ir/nodes.js';
import type { Span } from '../../../ir/source.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import type { Part } from '../syntax/ast.js';
import type { Context } from './context.js';
import { convert, plain } from './convert.js';
import {
  badSortArgument,
  byRefMismatch,
  typeMismatch,
  unknownMember,
  unsupportedMember,
  wrongArgumentCount,
} from '../diagnostics.js';
import { noEffect } from '../forms/diagnostics.js';
import { type Signature, findSignatures, namesIn, typeNamed } from './library.js';
import type { Callable } from './symbols.js';
import { VALUE, type Value, describe, isAggregate, isSame, isScalar, nameOf } from './types.js';

/** Members that only an ODBC driver could act on, and what to do instead. */
const ONLY_STORED = new Map([
  ['DBConnection.ODBCCursors', 'Remove the line: every statement can move both ways.'],
  ['DBConnection.CurrentQualifier', 'To use another database, open it with OpenConnection.'],
]);

const OF_FORMS = ['Form', 'Field', 'Table'];

export function callProcedure(procedure: Callable, { name, args = [] }: Part, span: Span, context: Context): Value {
  const { parameters, returns } = procedure;
  const values = args.map((arg) => context.lowerExpression(arg));
  if (values.length !== parameters.length) {
    const list = parameters.map((parameter) => `${parameter.name} As ${nameOf(parameter.type)}`).join(', ');
    return context.fail(name.span, wrongArgumentCount(procedure.name, values.length, `${procedure.name}(${list})`));
  }
  const passed = parameters.flatMap((parameter, index) =>
    values.slice(index, index + 1).map((value) => pass(value, parameter, context)),
  );
  return {
    type: returns,
    expr: { kind: 'Invoke', name: procedure.name, args: passed, span },
    holder: procedure,
    isResult: true,
  };
}

function pass(value: Value, parameter: Callable['parameters'][number], context: Context): Expr {
  const { type, isByRef, name } = parameter;
  const { truth } = context.program;
  const at = new Builder(value.expr.span);
  truth.stored(parameter, value);
  if (isByRef && value.address) {
    truth.stored(value.holder, { ...value, holder: parameter });
    if (!isSame(value.type, type)) context.fail(at.span, byRefMismatch(name, describe(type), describe(value.type)));
    return value.address();
  }
  const converted = convert(value, type, context);
  if (isAggregate(type)) return value.isResult ? converted : at.call(f.copy, converted);
  return isByRef ? at.fields([['value', converted]]) : converted;
}

/** A member of an object. `Err` has no receiver, as there is only one. */
export function callMember(owner: string, receiver: Expr | undefined, part: Part, span: Span, context: Context): Value {
  const { name } = part;
  const signatures = findSignatures('call', owner, name.key);
  if (signatures.length > 0) {
    const value = callBuiltin(signatures, receiver, part, span, context);
    // As a place too, a column stands for its data.
    if (nameOf(value.type) === 'Column')
      return { ...value, storedAs: VALUE, store: (stored) => context.call(span, f.setColumnData, value.expr, stored) };
    const [setter] = findSignatures('store', owner, name.key);
    if (!setter) return value;
    const store = (stored: Expr): Expr => {
      const advice = ONLY_STORED.get(`${owner}.${setter.name}`);
      if (advice)
        context.program.report(
          name.span,
          noEffect(`${owner}.${setter.name} keeps its value, and has no effect here.`, advice),
        );
      return invoke(setter, receiver, [stored], span, context);
    };
    return { ...value, store };
  }
  for (const arg of part.args ?? []) context.lowerExpression(arg);
  if (!receiver) return context.fail(name.span, unknownMember(owner, name.text, namesIn(owner)));
  context.program.report(name.span, unsupportedMember(owner, name.text, namesIn(owner)));
  const expr = context.call(name.span, f.unsupported, `${owner}.${name.text}`);
  return { type: VALUE, expr, store: () => expr, isResult: true };
}

export function callBuiltin(
  signatures: readonly Signature[],
  receiver: Expr | undefined,
  { name, args = [] }: Part,
  span: Span,
  context: Context,
): Value {
  const values = args.map((arg) => context.lowerExpression(arg));
  const signature = choose(signatures, values);
  if (!signature)
    return context.fail(
      name.span,
      wrongArgumentCount(name.text, values.length, signatures.map(({ text }) => text).join(', or as ')),
    );
  const { builtin, parameters, returns } = signature;
  const passed = values.map((value, index) => take(value, (parameters[index] ?? parameters.at(-1))?.type, context));
  // A conversion function is only its parameter's type.
  const expr = (builtin === f.converted && passed[0]) || invoke(signature, receiver, passed, span, context);
  // As a statement it would do nothing.
  const isAttribute = returns !== undefined && OF_FORMS.includes(signature.owner ?? '');
  return { type: typeNamed(returns), expr, isBoolean: returns === 'Boolean', isResult: !isAttribute };
}

/** A function that serves several members is told which, after the receiver. */
function invoke(
  { builtin, name }: Signature,
  receiver: Expr | undefined,
  args: readonly Expr[],
  span: Span,
  context: Context,
): Expr {
  const member = builtin.parameters.some((parameter) => parameter.name === 'member') ? [name] : [];
  return context.call(span, builtin, ...(receiver ? [receiver] : []), ...member, ...args);
}

/** Of those that take this many arguments, the one whose types fit best. */
function choose(signatures: readonly Signature[], values: readonly Value[]): Signature | undefined {
  const fits = ({ parameters }: Signature): boolean =>
    values.length >= parameters.filter(({ arity }) => arity === 'one').length &&
    (values.length <= parameters.length || parameters.at(-1)?.arity === 'rest');
  const score = ({ parameters }: Signature): number =>
    values.reduce((sum, value, index) => sum + closeness(value, parameters[index]?.type), 0);
  return signatures.filter(fits).sort((a, b) => score(b) - score(a))[0];
}

function closeness({ type }: Value, wanted: string | undefined): number {
  if (type.kind === wanted) return 4;
  // A column's text has all that its value has, and a function for texts finds the number or the date in it.
  if (wanted === 'String') return type.kind === 'Value' || type.kind === 'Object' ? 3 : 0;
  return wanted === 'Double' ? 2 : wanted === 'Long' ? 1 : 0;
}

function take(value: Value, wanted: string | undefined, context: Context): Expr {
  const { type, expr } = value;
  if (type.kind === 'Unknown') return expr;
  if (wanted === 'Array')
    return type.kind === 'Array' ? expr : context.fail(expr.span, typeMismatch('an array', describe(type))).expr;
  if (wanted !== 'Sortable')
    return convert(wanted === 'Value' ? plain(value, context) : value, typeNamed(wanted), context);
  const isSortable =
    type.kind === 'Array' && (isScalar(type.item) || type.item.kind === 'Unknown') && (type.rank ?? 1) === 1;
  return isSortable ? expr : context.fail(expr.span, badSortArgument(describe(type))).expr;
}
