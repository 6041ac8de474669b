// Drops the checks that cannot fire, from a bound on the size of each number.
import type { Builder } from '../../../ir/builder.js';
import type { Builtin } from '../../../ir/builtin.js';
import { isRemovable } from '../../../ir/effects.js';
import type { Binary, Call, Expr, Loop, Procedure } from '../../../ir/nodes.js';
import { GLOBAL } from '../../../ir/types.js';
import { findAll, someNode } from '../../../ir/walk.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import { DATE_LITERAL } from '../lower/markers.js';
import { CONSTANT } from './library.js';
import { type Site, mapExpressions, numberIn } from './site.js';
import { flowsOf, slotOf, solve } from './slots.js';

/** A count is a number that starts small and moves by 1 or 2. It would take hundreds of millions of steps to overflow. */
const COUNT = 2 ** 28;
const SMALL_STEP = 2;
/** Half of a Long's range, so that a count has room beyond its bound. */
const SAFE = 2 ** 30;
const LONG = 2 ** 31;
const ANY = Number.MAX_VALUE;
const DAYS = 3e6;
/** A bound that still grows after so many rounds jumps to the next of these. */
const [PRECISE_ROUNDS, LEVELS] = [3, [COUNT, LONG, ANY]];

const RESULTS = new Map<Builtin, number>([
  ...[f.len, f.inStr, f.inStrFrom, f.inStrRev, f.rowCount].map((each) => [each, COUNT] as const),
  ...[f.asc, f.year, f.month, f.day, f.hour, f.minute, f.second, f.weekday].map((each) => [each, 9999] as const),
  ...[f.sgn, f.rnd, f.sin, f.cos, f.atn, f.strComp].map((each) => [each, 2] as const),
  ...[f.timer, f.toDate, f.parseDate, f.valueToDate, DATE_LITERAL].map((each) => [each, DAYS] as const),
  ...[f.longAt, f.currencyToLong].map((each) => [each, LONG] as const),
  [f.currencyToDouble, 1e15],
]);
const TO_LONG = new Set<Builtin>([f.long, f.toLong, f.truncate, f.absLong, f.quotient]);
const ROUNDING = new Set<Builtin>([f.abs, f.int, f.fix, f.round]);

type Measure = (node: Expr) => number;

export function dropIdleChecks(site: Site): Site {
  const counted = countedLoops(site);
  const indexBound = hasSmallBounds(site) ? COUNT : LONG;

  function measurer(levelOf: (slot: string) => number, procedure: Procedure | undefined): Measure {
    const measure = (node: Expr): number => {
      if (node.kind === 'Call' && (node.callee === f.lBound || node.callee === f.uBound)) return indexBound;
      const slot = slotOf(node, procedure);
      const own = boundOf(node, measure);
      return slot === undefined ? own : Math.min(own, levelOf(slot));
    };
    return measure;
  }

  const levelOf = solve(flowsOf(site), ANY, ({ slot, value, procedure }, known, round) => {
    const measure = measurer(known, procedure);
    const loop = counted.get(value.span);
    const bound = Math.min(measure(value), loop && loop.step.kind === value.kind ? lastOf(loop, measure) : ANY, ANY);
    return round < PRECISE_ROUNDS || bound <= known(slot) ? bound : (LEVELS.find((level) => level >= bound) ?? ANY);
  });
  const constants = new Map(site.constants.map(({ name, value }) => [name, numberIn(value)]));
  const valueOf = (node: Expr): number | undefined =>
    node.kind === 'Local' ? constants.get(node.name) : numberIn(node);
  return mapExpressions(site, (node, at, procedure) =>
    node.kind === 'Call' ? withoutCheck(node, at, measurer(levelOf, procedure), valueOf) : node,
  );
}

function withoutCheck(node: Call, at: Builder, measure: Measure, valueOf: (node: Expr) => number | undefined): Expr {
  const [first, second] = node.args as readonly [Expr, Expr?];
  const divisor = (second && valueOf(second)) || undefined;
  const math = (name: string, operand: Expr): Expr => at.method(at.reference('Math', GLOBAL), name, [operand], []);
  const checked = (value: Expr, bound: number): Expr => (bound <= ANY ? value : at.call(f.double, value));
  switch (node.callee) {
    case f.long:
      return measure(first) <= SAFE ? first : node;
    case f.absLong:
      return measure(first) <= SAFE ? at.call(f.abs, first) : node;
    case f.truncate:
      return measure(first) <= SAFE ? at.call(f.fix, first) : node;
    case f.double:
      return checked(merged(first), measure(merged(first)));
    case f.divide:
      if (!second || !divisor) return node;
      return checked(at.binary(unchecked(first), '/', second), measure(unchecked(first)) / Math.abs(divisor));
    case f.remainder:
      return second && divisor ? at.binary(first, '%', second) : node;
    case f.quotient:
      return second && divisor && divisor !== -1 ? math('trunc', at.binary(first, '/', second)) : node;
    default:
      return node;
  }
}

/** Once a Double has overflowed, no sum or product of it is finite. So one check serves a whole formula. */
function merged(node: Expr): Expr {
  if (node.kind !== 'Binary' || node.operator === '/') return node;
  const right = unchecked(node.right);
  return { ...node, left: isRemovable(right) ? unchecked(node.left) : node.left, right };
}

function unchecked(node: Expr): Expr {
  return (node.kind === 'Call' && node.callee === f.double && node.args[0]) || node;
}

function boundOf(node: Expr, measure: Measure): number {
  switch (node.kind) {
    case 'Literal':
      return Math.abs(numberIn(node) ?? 0);
    case 'Negate':
      return measure(node.operand);
    case 'Choice':
      return Math.max(measure(node.whenTrue), measure(node.whenFalse));
    case 'Binary':
      return boundOfBinary(node, measure);
    case 'Apply':
      return node.args[0] ? measure(node.args[0]) : ANY;
    case 'Call':
      return boundOfCall(node, measure);
    default:
      return ANY;
  }
}

function boundOfBinary({ operator, left, right }: Binary, measure: Measure): number {
  const [a, b] = [measure(left), measure(right)];
  if (operator === '*') return Math.max(a, b) > ANY ? Infinity : a * b;
  if (operator === '%') return Math.min(a, b);
  // An operator is only left where the divisor is a constant, whose bound is its size.
  if (operator === '/') return a / b;
  const isStep = (step: Expr): boolean => Math.abs(numberIn(step) ?? Infinity) <= SMALL_STEP;
  const counts = (isStep(right) && a <= COUNT) || (isStep(left) && b <= COUNT);
  return counts ? Math.min(a + b, COUNT) : a + b;
}

function boundOfCall({ callee, args: [first, second] }: Call, measure: Measure): number {
  if (second && callee === CONSTANT) return measure(second);
  if (first && TO_LONG.has(callee)) return Math.min(Math.ceil(measure(first)), LONG);
  if (first && ROUNDING.has(callee)) return Math.min(Math.ceil(measure(first)), ANY);
  if (first && callee === f.double) return Math.min(measure(first), ANY);
  if (first && callee === f.divide && Math.abs(numberIn(second) ?? 0) >= 1) return Math.min(measure(first), ANY);
  if (first && second && callee === f.remainder) return Math.min(measure(first), measure(second));
  const gives = (type: string): boolean => callee.signatures?.every((text) => text.endsWith(` As ${type}`)) ?? false;
  return RESULTS.get(callee) ?? (gives('Long') ? LONG : gives('Date') ? DAYS : ANY);
}

interface CountedLoop {
  readonly step: Expr;
  readonly parts: readonly [start: Expr, end: Expr, stride: Expr];
}

/** The `For` loops whose body leaves the counter alone, by the span of the counter's next value. */
function countedLoops({ procedures }: Site): Map<object, CountedLoop> {
  const loops = procedures.flatMap(({ body }) => findAll(body, 'Loop'));
  return new Map(loops.flatMap((loop) => countedLoop(loop) ?? []).map((each) => [each.step.span, each]));
}

function countedLoop({ init, test, step, body }: Loop): CountedLoop | undefined {
  if (init?.kind !== 'Assign' || step?.kind !== 'Assign' || test.kind !== 'Binary') return undefined;
  const sum = step.value.kind === 'Call' ? step.value.args[0] : step.value;
  const isDisturbed = someNode(
    body,
    (node) => node.kind === 'Own' || (node.kind === 'Assign' && node.name === step.name),
  );
  return sum?.kind === 'Binary' && !isDisturbed
    ? { step: step.value, parts: [init.value, test.right, sum.right] }
    : undefined;
}

function lastOf({ parts: [start, end, stride] }: CountedLoop, measure: Measure): number {
  return Math.max(measure(start), measure(end)) + measure(stride);
}

/** Whether every array starts near 0. Its size has a limit, so its last index is then a count. */
function hasSmallBounds({ procedures }: Site): boolean {
  const calls = procedures.flatMap(({ body }) => findAll(body, 'Call'));
  return calls.every(({ callee, args: [, bounds] }) => {
    if (![f.newArray, f.reDim, f.reDimPreserve].includes(callee) || !bounds) return true;
    const lowers =
      bounds.kind === 'List'
        ? bounds.items.map((range) => (range.kind === 'List' ? numberIn(range.items[0]) : undefined))
        : bounds.kind === 'Literal'
          ? (bounds.value as readonly (readonly number[])[]).map(([lower]) => lower)
          : [undefined];
    return lowers.every((lower) => Math.abs(lower ?? Infinity) < COUNT / 2);
  });
}
