import { Builder } from '../../../ir/builder.js';
import type { Block, Branch, Expr } from '../../../ir/nodes.js';
import { someNode } from '../../../ir/walk.js';
import type { CaseItem, Expression, If, Select } from '../syntax/ast.js';
import { numberAsCondition } from '../diagnostics.js';
import type { Context } from './context.js';
import { convert, isNonZero } from './convert.js';
import { lowerPlain } from './expression.js';
import { lowerBinary } from './operators.js';
import { DOUBLE, LONG, type Value } from './types.js';

/** To the engine, each `else if` and each `||` is one level deeper than the last. */
const LONGEST_CHAIN = 24;
/** Inside more blocks than this, there is no room for such levels. */
const DEEP = 8;

/** After a failed test, a block `If` goes on in that branch, and one on a single line goes on after the line. */
export function lowerIf({ branches, otherwise = [], isInline, span }: If, context: Context): Block {
  const lowered = branches.map(({ test, body }) => ({
    test: lowerCondition(test, context),
    body: context.lowerBlock(body),
  }));
  return chain(new Builder(span), [], lowered, context.lowerBlock(otherwise), isInline ? 'after' : 'inside', context);
}

export function lowerSelect({ subject: written, cases, span }: Select, context: Context): Block {
  const at = new Builder(span);
  const value = lowerPlain(written, context);
  const lowered = cases.map(({ items, body }) => ({
    items: items?.map((item) => ({
      ...item,
      value: lowerPlain(item.value, context),
      last: item.last && lowerPlain(item.last, context),
    })),
    body: context.lowerBlock(body),
  }));
  // The subject is evaluated once. A local can stand for itself, unless a call in an item could change it.
  const operands = lowered.flatMap(({ items = [] }) =>
    items.flatMap((item) => [item.value.expr, item.last?.expr ?? []].flat()),
  );
  const isSteady =
    value.expr.kind === 'Literal' ||
    (value.expr.kind === 'Local' &&
      !someNode(operands, ({ kind }) => kind === 'Invoke') &&
      !context.needsGuard(operands));
  const name = isSteady ? undefined : context.temporary(at, 'subject');
  const subject = name === undefined ? value : { type: value.type, expr: at.local(name) };
  const before =
    name === undefined ? [] : [at.store(name, convert(value, value.type.kind === 'Long' ? LONG : value.type, context))];

  const branches = lowered.flatMap(({ items = [], body }) => {
    const tests = items.map((item) => matches(subject, item, context));
    return tests.length > 0 ? [{ test: anyOf(tests, at), body }] : [];
  });
  return chain(at, before, branches, lowered.find(({ items }) => !items)?.body ?? [], 'after', context);
}

function matches(
  subject: Value,
  { operator, value, last }: { operator: CaseItem['operator']; value: Value; last?: Value },
  context: Context,
): Expr {
  const { span } = value.expr;
  const test = lowerBinary(operator, subject, value, span, context).expr;
  return last ? new Builder(span).binary(test, '&&', lowerBinary('<=', subject, last, span, context).expr) : test;
}

/** Only -1 passes. */
function lowerCondition(node: Expression, context: Context): Expr {
  const value = lowerPlain(node, context);
  if (value.isBoolean || context.program.isLenient) return isNonZero(value, context);
  context.program.truth.tested([value], { ...numberAsCondition(), span: node.span });
  return new Builder(node.span).binary(convert(value, DOUBLE, context), '===', -1);
}

/** `a || b || ...`, as a tree that is no deeper than it must be. */
function anyOf(tests: readonly Expr[], at: Builder): Expr {
  if (tests.length <= LONGEST_CHAIN) return tests.reduce((any, test) => at.binary(any, '||', test));
  const half = tests.length >> 1;
  return at.binary(anyOf(tests.slice(0, half), at), '||', anyOf(tests.slice(half), at));
}

/**
 * A test that needs a guard becomes a statement of its own, and the rest of the chain goes inside the `else`. In a long
 * chain each branch leaves a block instead.
 */
function chain(
  at: Builder,
  before: Block,
  branches: readonly Branch[],
  last: Block,
  goesOn: 'inside' | 'after',
  context: Context,
): Block {
  const needsGuards = context.needsGuard([...before, ...branches.map(({ test }) => test)]);
  const isLong = branches.length > (context.blocks > DEEP ? 2 : LONGEST_CHAIN);
  if (!needsGuards && !isLong)
    return [
      ...before,
      ...(branches.length > 0 ? [{ kind: 'If', branches, otherwise: last, span: at.span } as const] : last),
    ];
  const end = context.fresh('end');
  const isMet = needsGuards ? context.temporary(at, 'is met', false) : '';
  const onSkip = (): Block => [goesOn === 'inside' ? at.store(isMet, true) : at.jump('break', end)];
  const choose = (test: Expr, body: Block, otherwise: Block = []): Block => {
    if (!context.needsGuard([test])) return [at.if(test, body, otherwise)];
    return [...context.guard(test.span, [at.store(isMet, test)], onSkip()), at.if(at.local(isMet), body, otherwise)];
  };
  const choices = isLong
    ? [...branches.flatMap(({ test, body }) => choose(test, [...body, at.jump('break', end)])), ...last]
    : branches.reduceRight((otherwise: Block, { test, body }) => choose(test, body, otherwise), last);
  return [at.labelled(end, [...context.guard(at.span, before, onSkip()), ...choices])];
}
