import { Builder } from '../../../ir/builder.js';
import { hasEffect } from '../../../ir/effects.js';
import type { Block, Expr, Stmt } from '../../../ir/nodes.js';
import { someNode } from '../../../ir/walk.js';
import type { Expression, For, Relation } from '../syntax/ast.js';
import type { Context } from './context.js';
import { convert } from './convert.js';
import { assignedConstant, notAssignable } from '../diagnostics.js';
import { lowerExpression } from './expression.js';
import { isJumpedInto, raise } from './jumps.js';
import { lowerLoopBody } from './loops.js';
import { lowerBinary } from './operators.js';
import { lowerName } from './references.js';
import { DOUBLE, LONG, type Value } from './types.js';

const COUNTERS = ['Long', 'Double', 'Currency', 'Date', 'Unknown'];

export function lowerFor(node: For, context: Context): Block {
  const at = new Builder(node.span);
  const name = node.counter?.text ?? '';
  const counter = lowerCounter(node, context);
  const { type } = counter;
  const stepType = type.kind === 'Date' ? DOUBLE : type;
  const one: Expression = { kind: 'Number', text: '1', span: node.span };
  const first = convert(lowerExpression(node.start, context), type, context);
  const last = convert(lowerExpression(node.end, context), type, context);
  const stride = convert(lowerExpression(node.step ?? one, context), stepType, context);
  const label = context.fresh(`for ${name}`);
  const body = lowerLoopBody('For', label, node.body, context);

  /** Whether a local keeps its value from `For` to `Next`. A jump could run any part of the procedure in between. */
  const isSteady = (expr: Expr): boolean =>
    expr.kind === 'Local' &&
    context.labels.size === 0 &&
    !someNode(
      [last, stride, ...body],
      (each) =>
        (each.kind === 'Assign' || (each.kind === 'Local' && context.addresses.has(each))) && each.name === expr.name,
    );
  const zero = type.kind === 'Currency' ? 0n : 0;
  const setUp: Stmt[] = [];
  const hold = (expr: Expr, role: string): Expr => {
    const temporary = context.temporary(at, `${name} ${role}`, zero);
    setUp.push(at.store(temporary, expr));
    return at.local(temporary);
  };
  const isCounter = (expr: Expr): boolean =>
    expr.kind === 'Local' && counter.expr.kind === 'Local' && expr.name === counter.expr.name;
  const isFixed = (expr: Expr): boolean =>
    context.constantOf(expr) !== undefined || (isSteady(expr) && !isCounter(expr));
  // The start is evaluated first, and stored last. That order shows only if something has an effect.
  const held = [last, stride].filter((expr) => !isFixed(expr));
  const startsEarly =
    held.length > 0 && context.constantOf(first) === undefined && hasEffect([first, ...held], 'acts', 'throws');
  const start = startsEarly ? hold(first, 'start') : first;
  const [end, step] = [isFixed(last) ? last : hold(last, 'end'), isFixed(stride) ? stride : hold(stride, 'step')];

  const store = (value: Expr): Expr => counter.store?.(value) ?? value;
  const [knownEnd, knownStep] = [context.constantOf(end), context.constantOf(step)];
  const compare = (left: Expr, relation: Relation, right: Expr): Expr =>
    lowerBinary(relation, { type, expr: left }, { type, expr: right }, at.span, context).expr;
  const [up, down] = [compare(counter.expr, '<=', end), compare(counter.expr, '>=', end)];
  const test =
    knownStep === undefined
      ? at.choice(compare(step, '<', at.literal(zero)), down, up)
      : Number(knownStep) < 0
        ? down
        : up;

  const next = new Builder(node.close?.span ?? node.span);
  const beyond = Number(knownEnd) + Number(knownStep);
  const cannotOverflow = type === LONG && (beyond | 0) === beyond && isSteady(counter.expr);
  const sum = cannotOverflow
    ? next.binary(counter.expr, '+', step)
    : lowerBinary('+', counter, { type: stepType, expr: step }, next.span, context).expr;
  const [init, advance] = [store(start), store(sum)];

  const hasStarted = isJumpedInto(node, context) ? context.temporary(at, `${name} has started`, false) : undefined;
  const check = hasStarted ? [next.if(next.not(next.local(hasStarted)), [raise(92, next.span, context)])] : [];
  const mark = hasStarted ? [at.store(hasStarted, true)] : [];
  if (!context.needsGuard([...setUp, init, ...check, advance]))
    return [...setUp, ...mark, { ...at.loop(label, test, [...body, ...check]), init, step: advance }];

  // After a failed `For` or `Next`, the program goes on after the loop.
  const after = context.fresh(`after ${name}`);
  const opening = context.guard(at.span, [...setUp, at.do(init), ...mark], [at.jump('break', after)]);
  const closing = context.guard(next.span, [...check, next.do(advance)], [next.jump('break', label)]);
  return [at.labelled(after, [...opening, at.loop(label, test, [...body, ...closing])])];
}

function lowerCounter({ counter: name, span }: For, context: Context): Value {
  if (!name) return context.fail(span);
  const counter = lowerName(name, context);
  if (counter.isConstant) return context.fail(name.span, assignedConstant(name.text));
  if (!counter.store || !COUNTERS.includes(counter.type.kind))
    return context.fail(name.span, notAssignable(name.text, 'a numeric variable'));
  context.program.truth.stored(counter.holder, { type: LONG, expr: counter.expr });
  return counter;
}
