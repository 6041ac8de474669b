import { Builder } from '../../../ir/builder.js';
import type { Builtin } from '../../../ir/builtin.js';
import { effectsOf } from '../../../ir/effects.js';
import type { Block, Expr, Loop, Node, Stmt } from '../../../ir/nodes.js';
import { printExpr } from '../../../ir/print.js';
import type { Span } from '../../../ir/source.js';
import { findAll, mapBlock, mapParts, someNode } from '../../../ir/walk.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import { ORDERS, marker } from '../lower/markers.js';
import type { Disturbance } from './disturbance.js';
import { isQualified, numberIn } from './site.js';

export const CHECK_TIME: Builtin = { ...marker('checkTime', () => {}), effects: ['acts', 'throws'] };

/** What surrounds the loops of one procedure. */
export interface Scene {
  readonly disturbance: Disturbance;
  readonly routines: Block;
}

const REWINDERS = new Set<Builtin>([f.move, f.position, f.openFile, f.writeFile, f.writeLine]);
const CHECKS = new Set<Builtin>([f.long, f.double, f.toDate, f.currency]);

/** Under `On Error`, a `For` is taken apart so that each part has its guard. If none has needed one, this undoes that. */
export function rejoinFors(block: Block): Block {
  const joined: Stmt[] = [];
  for (const node of block.map((each) => mapParts(each, rejoinFors))) {
    const [init, advance] = [storeIn(joined.at(-1)), node.kind === 'Loop' ? storeIn(node.body.at(-1)) : undefined];
    const isFor = node.kind === 'Loop' && node.label?.startsWith('$for ') && !node.step;
    if (!isFor || !init || !advance || joined.at(-1)?.span !== node.span) joined.push(node);
    else joined[joined.length - 1] = { ...node, init, step: advance, body: node.body.slice(0, -1) };
  }
  return joined;
}

function storeIn(node: Stmt | undefined): Expr | undefined {
  return node?.kind === 'Do' && (node.value.kind === 'Assign' || node.value.kind === 'Store') ? node.value : undefined;
}

/** The spans of the `For` loops whose counter is a Long. It shows for as long as they have all their checks. */
export function loopsOverLongs(block: Block): Span[] {
  const isLong = ({ step }: Loop): boolean =>
    (step?.kind === 'Assign' || step?.kind === 'Store') && (step.value.kind !== 'Call' || step.value.callee === f.long);
  return findAll(block, 'Loop').flatMap((loop) => (isLong(loop) ? loop.span : []));
}

/** `For` works out its end once. Where that stays the same anyway, it goes into the test: `i <= n - 1` as `i < n`. */
export function inlineEnds(block: Block, wholes: ReadonlySet<Span>, scene: Scene): Block {
  const kept: Stmt[] = [];
  const takeLast = (use: Expr | undefined, isFit: (value: Expr) => boolean): Expr | undefined => {
    const store = storeIn(kept.at(-1));
    const isHeld =
      store?.kind === 'Assign' && use?.kind === 'Local' && store.name === use.name && use.name.startsWith('$');
    if (!isHeld || !isFit(store.value)) return undefined;
    kept.pop();
    return store.value;
  };
  for (const node of block.map((each) => mapParts(each, (inner) => inlineEnds(inner, wholes, scene)))) {
    const { init, test } = node.kind === 'Loop' ? node : { init: undefined, test: undefined };
    if (node.kind !== 'Loop' || test?.kind !== 'Binary' || (init?.kind !== 'Assign' && init?.kind !== 'Store')) {
      kept.push(node);
      continue;
    }
    const end = takeLast(test.right, (value) => isSteady(value, node, scene) && !someNode([value], canFail));
    const start = end && takeLast(init.value, () => true);
    const last = end ?? test.right;
    const stopsShort =
      wholes.has(node.span) &&
      test.operator === '<=' &&
      last.kind === 'Binary' &&
      last.operator === '-' &&
      numberIn(last.right) === 1;
    kept.push({
      ...node,
      init: { ...init, value: start ?? init.value },
      test: stopsShort ? { ...test, operator: '<', right: last.left } : { ...test, right: last },
    });
  }
  return kept;
}

/** Nothing can stop a loop from outside, so one whose end is not evident looks at the clock. */
export function guardLoops(block: Block, scene: Scene): Block {
  return mapBlock(block, (original) => {
    const node = mapParts(original, (inner) => guardLoops(inner, scene));
    if (node.kind !== 'Loop' || endsEvidently(node, scene)) return node;
    return { ...node, body: [new Builder(node.span).run(CHECK_TIME), ...node.body] };
  });
}

function endsEvidently(loop: Loop, scene: Scene): boolean {
  const skips = someNode(loop.body, (node) => node.kind === 'Jump' && node.how === 'continue');
  const sure = [
    ...(skips ? [] : loop.body.flatMap((node) => (node.kind === 'Do' ? node.value : []))),
    ...(loop.step ? [loop.step] : []),
  ];
  // These look at the clock themselves.
  if (
    sure.some((node) => node.kind === 'Call' && (node.callee.effects.includes('async') || node.callee === f.yieldTime))
  )
    return true;
  return conditionsOf(loop.test, true).some(
    ([test, holds]) =>
      countsToEnd(test, holds, sure, loop, scene) || readsToEnd(test, holds, sure, codeOf(loop, scene)),
  );
}

/** The tests that must all come out as given for the loop to go on. */
function conditionsOf(test: Expr, holds: boolean): (readonly [Expr, boolean])[] {
  if (test.kind === 'Not') return conditionsOf(test.operand, !holds);
  const isJoint =
    test.kind === 'Binary'
      ? test.operator === (holds ? '&&' : '||')
      : test.kind === 'Call' && test.callee === (holds ? f.both : f.either);
  const parts = test.kind === 'Binary' ? [test.left, test.right] : test.kind === 'Call' ? test.args : [];
  return isJoint ? parts.flatMap((part) => conditionsOf(part, holds)) : [[test, holds]];
}

function countsToEnd(test: Expr, holds: boolean, sure: readonly Expr[], loop: Loop, scene: Scene): boolean {
  if (test.kind !== 'Binary' || !/^[<>]/.test(test.operator)) return false;
  const isAmount = test.left.kind === 'Call' && test.left.callee === ORDERS.Currency;
  const [left, right] = (isAmount ? test.left.args : [test.left, test.right]) as readonly [Expr, Expr];
  const direction = test.operator.startsWith('<') === holds ? 1 : -1;
  const moves = (counter: Expr, end: Expr, sign: number): boolean => {
    const stores = storesTo(counter, codeOf(loop, scene));
    const isAlone =
      counter.kind === 'Local' ||
      (counter.kind === 'Member' && !scene.disturbance.callsChange(codeOf(loop, scene), counter.name));
    return (
      isAlone &&
      isSteady(end, loop, scene) &&
      stores.some((store) => sure.includes(store)) &&
      stores.every((store) => strideOf(store, counter) * sign > 0)
    );
  };
  return moves(left, right, direction) || moves(right, left, -direction);
}

function readsToEnd(test: Expr, holds: boolean, sure: readonly Expr[], code: readonly Node[]): boolean {
  if (holds || test.kind !== 'Call' || (test.callee !== f.isPastEnd && test.callee !== f.isAtEndOfFile)) return false;
  const [object, member] = test.args as readonly [Expr, Expr];
  const isOwn = (node: Node): boolean =>
    node.kind === 'Call' && node.args[0] !== undefined && printExpr(node.args[0]) === printExpr(object);
  const way = member.kind === 'Literal' && member.value === 'BOF' ? 'MovePrev' : 'MoveNext';
  const advances = (node: Node): boolean =>
    node.kind === 'Call' &&
    isOwn(node) &&
    (node.callee === f.readLine ||
      (node.callee === f.move && node.args[1]?.kind === 'Literal' && node.args[1].value === way));
  const rewinds = (node: Node): boolean =>
    node.kind === 'Call' && REWINDERS.has(node.callee) && isOwn(node) && !advances(node);
  return someNode(sure, advances) && !someNode(code, rewinds);
}

/** All that a pass may run of its own procedure. */
function codeOf({ test, body, step }: Loop, { routines }: Scene): readonly Node[] {
  const own = [test, ...body, ...(step ? [step] : [])];
  return routines.length > 0 && someNode(own, ({ kind }) => kind === 'RunRoutine') ? [...own, ...routines] : own;
}

function storesTo(place: Expr, code: readonly Node[]): Expr[] {
  if (place.kind === 'Member')
    return findAll(code, 'Store').filter(({ target }) => target.kind === 'Member' && target.name === place.name);
  return findAll(code, 'Assign').filter(({ name }) => place.kind === 'Local' && name === place.name);
}

/** By how much a store changes a place, or 0 if that is not evident. A constant's sign has chosen the test of a `For`. */
function strideOf(store: Expr, place: Expr): number {
  const value = store.kind === 'Assign' || store.kind === 'Store' ? store.value : store;
  const sum = value.kind === 'Call' && CHECKS.has(value.callee) ? value.args[0] : value;
  if (sum?.kind !== 'Binary' || sum.right.kind !== 'Literal' || printExpr(sum.left) !== printExpr(place)) return 0;
  return Number(sum.right.value) * (sum.operator === '+' ? 1 : sum.operator === '-' ? -1 : 0);
}

/** Whether an expression has the same value in each pass, and does nothing else. */
function isSteady(value: Expr, loop: Loop, scene: Scene): boolean {
  const code = [...(loop.init ? [loop.init] : []), ...codeOf(loop, scene)];
  const assigns = (name: string): boolean => someNode(code, (node) => node.kind === 'Assign' && node.name === name);
  return !someNode([value], (node) => {
    if (node.kind === 'Local') return !isQualified(node.name) && assigns(node.name);
    if (node.kind === 'Member') return scene.disturbance.changes(code, node.name);
    if (node.kind === 'Call' && isBound(node)) return scene.disturbance.reshapes(code);
    return node.kind === 'Assign' || effectsOf(node).some((effect) => effect !== 'throws');
  });
}

function canFail(node: Node): boolean {
  return effectsOf(node).includes('throws') && !isBound(node);
}

/** Of an array's first dimension, which it always has. */
function isBound(node: Node): boolean {
  return (
    node.kind === 'Call' &&
    (node.callee === f.lBound || node.callee === f.uBound) &&
    node.args[1]?.kind === 'Literal' &&
    node.args[1].value === undefined
  );
}
