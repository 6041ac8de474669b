import type { Builtin, Effect } from './builtin.js';
import { OTHER_CODE } from './effects.js';
import type { IncludeRule } from './includes.js';
import type * as ir from './nodes.js';
import type { Source, Span } from './source.js';
import { type Origin, type Slot, type Type, objectOf } from './types.js';

/** An expression, or a constant that stands for its literal. */
export type Operand = ir.Expr | string | number | bigint | boolean | RegExp | undefined;

/** Makes nodes that share one span. */
export class Builder {
  readonly span: Span;

  constructor(span: Span) {
    this.span = span;
  }

  literal(value: ir.Constant): ir.Literal {
    return { kind: 'Literal', value, span: this.span };
  }

  expr(operand: Operand): ir.Expr {
    return typeof operand === 'object' && 'kind' in operand ? operand : this.literal(operand);
  }

  /** The span's `line:column`, for a built-in that may report a fault. */
  place(): ir.Position {
    return { kind: 'Position', span: this.span };
  }

  concat(operands: readonly Operand[]): ir.Expr {
    const parts = operands.filter((operand) => operand !== '').map((operand) => this.expr(operand));
    return parts.length > 1 ? { kind: 'Concat', parts, span: this.span } : (parts[0] ?? this.literal(''));
  }

  local(name: string): ir.Local {
    return { kind: 'Local', name, span: this.span };
  }

  assign(name: string, value: Operand): ir.Assign {
    return { kind: 'Assign', name, value: this.expr(value), span: this.span };
  }

  variable(name: string, group = '', key?: Operand): ir.Variable {
    return { kind: 'Variable', group, name, key: key === undefined ? key : this.expr(key), span: this.span };
  }

  get(variable: string | ir.Place, as: ir.GetVariable['as'] = 'text'): ir.GetVariable {
    return { kind: 'GetVariable', variable: this.#place(variable), as, span: this.span };
  }

  call(callee: Builtin, ...args: readonly Operand[]): ir.Call {
    return { kind: 'Call', callee, args: args.map((arg) => this.expr(arg)), span: this.span };
  }

  reference(name: string, from?: Origin): ir.Reference {
    return { kind: 'Reference', name, from, span: this.span };
  }

  invoke(name: string, ...args: readonly Operand[]): ir.Invoke {
    return { kind: 'Invoke', name, args: args.map((arg) => this.expr(arg)), span: this.span };
  }

  /** Unless its effects are given, it can do anything but wait. */
  apply(callee: ir.Expr, args: readonly Operand[] = [], effects: readonly Effect[] = OTHER_CODE): ir.Apply {
    return { kind: 'Apply', callee, args: args.map((arg) => this.expr(arg)), effects, span: this.span };
  }

  method(object: ir.Expr, name: string, args?: readonly Operand[], effects?: readonly Effect[]): ir.Apply {
    return this.apply(this.member(object, name), args, effects);
  }

  new(callee: ir.Expr, args?: readonly Operand[], effects?: readonly Effect[]): ir.Apply {
    return { ...this.apply(callee, args, effects), constructs: true };
  }

  element(object: ir.Expr, index: Operand): ir.Element {
    return { kind: 'Element', object, index: this.expr(index), span: this.span };
  }

  not(operand: ir.Expr): ir.Not {
    return { kind: 'Not', operand, span: this.span };
  }

  binary(left: Operand, operator: ir.Operator, right: Operand): ir.Binary {
    return { kind: 'Binary', operator, left: this.expr(left), right: this.expr(right), span: this.span };
  }

  choice(test: ir.Expr, whenTrue: Operand, whenFalse: Operand): ir.Choice {
    return { kind: 'Choice', test, whenTrue: this.expr(whenTrue), whenFalse: this.expr(whenFalse), span: this.span };
  }

  globals(type?: Type): ir.Globals {
    return { kind: 'Globals', type, span: this.span };
  }

  member(object: ir.Expr, name: string): ir.Member {
    return { kind: 'Member', object, name, span: this.span };
  }

  /** A store in a local or a member. */
  put(target: ir.Local | ir.Store['target'], value: Operand): ir.Expr {
    return target.kind === 'Local'
      ? this.assign(target.name, value)
      : { kind: 'Store', target, value: this.expr(value), span: this.span };
  }

  fields(fields: Iterable<readonly [string, Operand]>): ir.Fields {
    return { kind: 'Fields', fields: Array.from(fields, ([name, value]) => [name, this.expr(value)]), span: this.span };
  }

  list(items: readonly Operand[]): ir.List {
    return { kind: 'List', items: items.map((item) => this.expr(item)), span: this.span };
  }

  /** The opposite of a test, in its plainest form. */
  opposite(test: ir.Expr): ir.Expr {
    if (test.kind === 'Not') return test.operand;
    if (test.kind === 'Literal') return this.literal(!test.value);
    if (test.kind !== 'Binary' || (test.operator !== '===' && test.operator !== '!==')) return this.not(test);
    return { ...test, operator: test.operator === '===' ? '!==' : '===' };
  }

  write(value: Operand): ir.Write {
    return { kind: 'Write', value: this.expr(value), span: this.span };
  }

  do(value: ir.Expr): ir.Do {
    return { kind: 'Do', value, span: this.span };
  }

  /** A call, as a statement. */
  run(callee: Builtin, ...args: readonly Operand[]): ir.Do {
    return this.do(this.call(callee, ...args));
  }

  /** An assignment, as a statement. */
  store(name: string, value: Operand): ir.Do {
    return this.do(this.assign(name, value));
  }

  declare(name: string, value: Operand): ir.Declare {
    return { kind: 'Declare', name, value: this.expr(value), span: this.span };
  }

  set(variable: string | ir.Place, value: Operand): ir.SetVariable {
    return { kind: 'SetVariable', variable: this.#place(variable), value: this.expr(value), span: this.span };
  }

  if(test: ir.Expr, body: ir.Block, otherwise: ir.Block = []): ir.If {
    return { kind: 'If', branches: [{ test, body }], otherwise, span: this.span };
  }

  loop(label: string, test: Operand, body: ir.Block): ir.Loop {
    return { kind: 'Loop', label, test: this.expr(test), body, span: this.span };
  }

  labelled(label: string, body: ir.Block): ir.Labelled {
    return { kind: 'Labelled', label, body, span: this.span };
  }

  jump(how: ir.Jump['how'], label: string): ir.Jump {
    return { kind: 'Jump', how, label, span: this.span };
  }

  return(value?: Operand): ir.Return {
    return { kind: 'Return', value: value === undefined ? value : this.expr(value), span: this.span };
  }

  try(body: ir.Block, error: string, handler: ir.Block): ir.Try {
    return { kind: 'Try', body, error, handler, span: this.span };
  }

  include(rule: IncludeRule, path: ir.Expr, onFailure: ir.Block, ...args: readonly Operand[]): ir.Include {
    return { kind: 'Include', rule, path, args: args.map((arg) => this.expr(arg)), onFailure, span: this.span };
  }

  /** A procedure that takes the page alone. */
  procedure(name: string, body: ir.Block): ir.Procedure {
    return { name, parameters: [], body, isAsync: false, span: this.span };
  }

  #place(variable: string | ir.Place): ir.Place {
    return typeof variable === 'string' ? this.variable(variable) : variable;
  }
}

/** A call that is awaited. */
export function awaited(call: ir.Apply): ir.Apply {
  return { ...call, effects: [...call.effects, 'async'] };
}

/** A parameter that is an object, whose fields are the procedure's locals. It is optional if they all are. */
export function namedArguments(fields: readonly (ir.Binding & Slot)[]): ir.Parameter {
  const slots = fields.map(({ name, key = name, type, isOptional, comment, default: value }) => ({
    name: key,
    type,
    comment,
    isOptional: isOptional ?? value !== undefined,
  }));
  return { name: 'options', type: objectOf(slots), fields, isOptional: slots.every(({ isOptional }) => isOptional) };
}

export function literalText(node: ir.Expr): string | undefined {
  return node.kind === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
}

/** A module whose main procedure is named after its file. */
export function moduleOf(source: Source, body: ir.Block, procedures: readonly ir.Procedure[] = []): ir.Module {
  return { source, main: new Builder(source.span()).procedure(stemOf(source.path), body), procedures };
}

/** `header`, for `/inc/header.shtml`. */
export function stemOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1).replace(/\.[^.]*$/, '');
}
