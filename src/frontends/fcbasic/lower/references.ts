import { Builder } from '../../../ir/builder.js';
import type { Expr } from '../../../ir/nodes.js';
import type { Span } from '../../../ir/source.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import type { Name, Part, Reference } from '../syntax/ast.js';
import { GLOBALS } from './annotations.js';
import { callBuiltin, callMember, callProcedure } from './calls.js';
import type { Context } from './context.js';
import { convert } from './convert.js';
import { unknownMember, unknownName, wrongIndexCount } from '../diagnostics.js';
import { formNamesAt, lowerFormReference, withDataSource } from '../forms/members.js';
import { lowerFormMember } from './forms.js';
import { BUILTIN_CONSTANTS, findSignatures, namesIn } from './library.js';
import type { Meaning, Variable } from './symbols.js';
import { LONG, STRING, type Type, type Value, isAggregate, nameOf } from './types.js';

const ACCESSORS = {
  Long: [f.longAt, f.setLong],
  Double: [f.doubleAt, f.setDouble],
  Date: [f.doubleAt, f.setDouble],
} as const;

/** A variable, an element, a member or a call. As a `statement`, a function's own name is a call and not its result. */
export function lowerReference(reference: Reference, context: Context, use?: 'statement'): Value {
  const { parts, span } = withDataSource(reference, context);
  const ofForm = lowerFormReference(reference, context);
  if (ofForm) return ofForm[1].reduce((value, part) => lowerMember(value, part, span, context), ofForm[0]);
  const [first, ...rest] = parts;
  const meaning = context.find(first.name);
  if (!meaning && context.program.forms.has(first.name.key)) return lowerFormMember(parts, span, context, use);
  if (!meaning && first.name.key === 'err' && !first.args) {
    const [member = { name: { ...first.name, text: 'Number', key: 'number' } }, ...others] = rest;
    return others.reduce(
      (value, part) => lowerMember(value, part, span, context),
      callMember('Err', undefined, member, span, context),
    );
  }
  const isResult =
    context.result && meaning === context.procedure && !first.args && (use !== 'statement' || rest.length > 0);
  const start = lowerFirst(first, isResult ? context.result : meaning, span, context);
  return rest.reduce((value, part) => lowerMember(value, part, span, context), start);
}

export function lowerName(name: Name, context: Context): Value {
  return lowerReference({ kind: 'Reference', parts: [{ name }], span: name.span }, context);
}

export function lowerVariable(variable: Variable, span: Span, context: Context): Value {
  const { id, type, storage, isConstant, numeral, read } = variable;
  const at = new Builder(span);
  const local = at.local(id);
  if (isConstant)
    return {
      type,
      expr: read?.(span) ?? (storage === 'global' ? at.member(at.globals(GLOBALS), id) : local),
      isConstant,
      numeral,
      holder: variable,
    };
  if (storage === 'global') return memberOf(at.globals(GLOBALS), id, type, variable, at);
  if (storage === 'reference') return { ...memberOf(local, 'value', type, variable, at), address: () => local };
  const address = (): Expr => {
    context.addresses.add(local);
    return local;
  };
  return place({ type, expr: local, holder: variable, store: (value) => at.put(local, value), address }, at);
}

function lowerFirst(part: Part, meaning: Meaning | undefined, span: Span, context: Context): Value {
  const { name, args } = part;
  if (meaning?.kind === 'procedure') return callProcedure(meaning, part, span, context);
  if (meaning?.kind === 'variable')
    return lowerIndexes(lowerVariable(meaning, name.span, context), part, span, context);
  if (!meaning) {
    const signatures = findSignatures('call', undefined, name.key.replace(/\$$/, ''));
    if (signatures.length > 0) return callBuiltin(signatures, undefined, part, span, context);
    const constant = builtinConstant(name, context);
    if (constant) return lowerIndexes(constant, part, span, context);
  }
  for (const arg of args ?? []) context.lowerExpression(arg);
  if (meaning || context.program.spoilt.has(name.key)) return context.fail(span);
  if (!context.program.isWorthAdvice) return context.fail(name.span, unknownName(name.text, []));
  const constants = Array.from(BUILTIN_CONSTANTS.values(), ([spelling]) => spelling);
  const known = [...context.names.names(), ...context.program.names.names(), ...namesIn(undefined), ...constants];
  return context.fail(name.span, unknownName(name.text, [...known, ...formNamesAt(span, context)]));
}

/** It gets a declaration in the module, so that the code shows its name. */
function builtinConstant({ key, span }: Name, { program }: Context): Value | undefined {
  const [name, value] = BUILTIN_CONSTANTS.get(key) ?? [];
  if (name === undefined) return undefined;
  const [at, id] = [new Builder(span), `$${name}`];
  program.constants.set(id, { ...at.declare(id, value), isConstant: true });
  program.known.locals.set(id, value);
  return { type: typeof value === 'string' ? STRING : LONG, expr: at.local(id), isConstant: true };
}

function lowerMember(owner: Value, part: Part, span: Span, context: Context): Value {
  const { type } = owner;
  if (type.kind === 'Object') return callMember(type.name, owner.expr, part, span, context);
  const member = type.kind === 'Record' ? type.members.get(part.name.key) : undefined;
  if (member) {
    const value = memberOf(owner.expr, member.name, member.type, member, new Builder(span));
    return lowerIndexes(within(owner, value), part, span, context);
  }
  // Nothing after a member that raises error 445 is ever reached.
  if (type.kind === 'Unknown' || (owner.expr.kind === 'Call' && owner.expr.callee === f.unsupported)) return owner;
  const known = type.kind === 'Record' ? Array.from(type.members.values(), ({ name }) => name) : [];
  return context.fail(part.name.span, unknownMember(nameOf(type), part.name.text, known));
}

function lowerIndexes(array: Value, { name, args }: Part, span: Span, context: Context): Value {
  const { type, expr } = array;
  // `a()` is the whole array.
  if (!args || (args.length === 0 && type.kind === 'Array')) return array;
  const indexes = args.map((arg) => convert(context.lowerExpression(arg), LONG, context));
  if (type.kind === 'Unknown') return array;
  if (type.kind !== 'Array' || (type.rank ??= args.length) !== args.length)
    return context.fail(
      name.span,
      wrongIndexCount(name.text, args.length, type.kind === 'Array' ? type.rank : undefined),
    );
  const at = new Builder(span);
  const { kind } = type.item;
  const [only] = indexes.length === 1 ? indexes : [];
  const [get, set] = !only
    ? [f.cellAt, f.setCell]
    : kind in ACCESSORS
      ? ACCESSORS[kind as keyof typeof ACCESSORS]
      : [f.itemAt, f.setItem];
  const index = only ?? at.list(indexes);
  const element: Value = {
    type: type.item,
    expr: context.call(span, get, expr, index),
    holder: array.holder,
    store: (value) => context.call(span, set, expr, index, value),
    address: () => context.call(span, f.elementReference, expr, at.list(indexes)),
  };
  return within(array, place(element, at));
}

function memberOf(object: Expr, name: string, type: Type, holder: object, at: Builder): Value {
  const expr = at.member(object, name);
  return place(
    {
      type,
      expr,
      holder,
      store: (value) => at.put(expr, value),
      address: () => at.call(f.memberReference, object, name),
    },
    at,
  );
}

/** A record or an array is stored into, and passed, as it stands. */
function place(value: Value, at: Builder): Value {
  const { type, expr } = value;
  return isAggregate(type)
    ? { ...value, store: (source) => at.call(f.assign, expr, source), address: () => expr }
    : value;
}

/** A part of a constant, or of a function's result, cannot be changed. */
function within({ store, isConstant }: Value, part: Value): Value {
  return store ? part : { ...part, store: undefined, address: undefined, isConstant };
}
