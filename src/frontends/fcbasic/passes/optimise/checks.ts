import type { Assign, Block, Call, Expr, Loop, Procedure, Stmt } from '../../../../ir/nodes.js';
import { findAll, mapOperands, mapParts, someNode } from '../../../../ir/walk.js';
import { fcbasic as f } from '../../../fcbasic.generated.js';
import { foldLiterals } from '../../lower/context.js';
import { mergeDoubleChecks } from './doubles.js';
import { type IndexRanges, LONG_RANGE, type Range, isLong, rangeOf, rangeOfLong } from './ranges.js';
import { accessOf } from './shapes.js';

/**
 * Follows the ranges of a procedure's whole numbers, and removes the checks for overflow that they make needless.
 * Whatever a block changes is forgotten where the block ends, so one pass is enough.
 */
export function dropChecks(
  { parameters, body }: Procedure,
  moduleConstants: ReadonlyMap<string, Expr>,
  indexRanges: IndexRanges,
): Block {
  /** A local can have the name of a module's constant. Its value is here if it never changes. */
  const own = new Map<string, Expr | undefined>([
    ...parameters.map(({ name }) => [name, undefined] as const),
    ...findAll(body, 'Declare').map(({ name, value, isConstant }) => [name, isConstant ? value : undefined] as const),
  ]);
  const ranges = new Map<string, Range>();
  /** The locals that have been given a range, in order. */
  const changed: string[] = [];
  let loops = 0;

  function numberIn(name: string): number | undefined {
    const value = own.has(name) ? own.get(name) : moduleConstants.get(name);
    return value?.kind === 'Literal' && typeof value.value === 'number' ? value.value : undefined;
  }

  function lookUp(name: string): Range | undefined {
    const number = numberIn(name);
    return number !== undefined && Number.isInteger(number) ? [number, number] : ranges.get(name);
  }

  function learn(name: string, range: Range | undefined): void {
    if (!range) return void ranges.delete(name);
    ranges.set(name, range);
    changed.push(name);
  }

  function forgetting<Result>(work: () => Result): Result {
    const mark = changed.length;
    const result = work();
    for (const name of changed.splice(mark)) ranges.delete(name);
    return result;
  }

  const inBlock = (block: Block): Block => forgetting(() => block.map(inStatement));

  function inStatement(node: Stmt): Stmt {
    if (node.kind === 'Loop') return forgetting(() => inLoop(node));
    if (node.kind === 'Routine') ranges.clear();
    const result = mapParts(node, inBlock, inExpr);
    if (result.kind === 'Do' && result.value.kind === 'Assign')
      learn(result.value.name, rangeOf(result.value.value, lookUp));
    return result;
  }

  function inLoop(node: Loop): Loop {
    const init = node.init && inExpr(node.init);
    const start = init?.kind === 'Assign' ? rangeOfLong(init.value, lookUp) : undefined;
    const repeated = [node.test, ...node.body];
    const assigned = new Set(findAll(repeated, 'Assign').map(({ name }) => name));
    const runsRoutine = someNode(repeated, ({ kind }) => kind === 'RunRoutine');
    if (runsRoutine) ranges.clear();
    for (const name of assigned) ranges.delete(name);

    loops++;
    const test = inExpr(node.test);
    const counting = countingOf(node);
    if (counting && start && !runsRoutine && !assigned.has(counting.name))
      learn(counting.name, rangeOfCounter(counting.name, start, rangeOfLong(counting.by, lookUp), test));
    const inner = inBlock(node.body);
    const step = node.step && inExpr(node.step);
    loops--;
    return { ...node, init, test, body: inner, step };
  }

  function rangeOfCounter(name: string, start: Range, by: Range, test: Expr): Range | undefined {
    if (test.kind !== 'Binary' || test.left.kind !== 'Local' || test.left.name !== name) return undefined;
    const end = rangeOfLong(test.right, lookUp);
    if (test.operator === '<=') return [by[0] >= 0 ? start[0] : LONG_RANGE[0], end[1]];
    return test.operator === '>=' ? [end[0], by[1] <= 0 ? start[1] : LONG_RANGE[1]] : undefined;
  }

  function inExpr(original: Expr): Expr {
    const node = mapOperands(original, inExpr);
    switch (node.kind) {
      case 'Local': {
        // The engine would fetch a module's constant again in each pass.
        const value = loops > 0 && !own.has(node.name) ? numberIn(node.name) : undefined;
        return value === undefined ? node : { kind: 'Literal', value, span: node.span };
      }
      case 'Assign':
        ranges.delete(node.name);
        return node;
      case 'RunRoutine':
        ranges.clear();
        return node;
      case 'Choice':
        return withKnownSign(node.test, node.whenTrue, node.whenFalse) ?? node;
      case 'Call':
        return inCall(node);
      default:
        return node;
    }
  }

  /** A `For` with a computed step asks in each pass which way it counts. */
  function withKnownSign(test: Expr, whenNegative: Expr, otherwise: Expr): Expr | undefined {
    if (test.kind !== 'Binary' || test.operator !== '<' || test.left.kind !== 'Local') return undefined;
    const range = test.right.kind === 'Literal' && test.right.value === 0 ? lookUp(test.left.name) : undefined;
    return range && (range[0] >= 0 ? otherwise : range[1] < 0 ? whenNegative : undefined);
  }

  function inCall(node: Call): Expr {
    const [first] = node.args;
    if (node.callee === f.long && first) return isLong(first, lookUp) ? foldLiterals(first) : node;
    const access = accessOf(node);
    // The value of a store comes after its indexes, but can change none of the author's locals.
    if (access)
      indexRanges.set(
        node,
        access.indexes.map((index) => rangeOfLong(index, lookUp)),
      );
    return mergeDoubleChecks(node);
  }

  return inBlock(body);
}

/** Of a `For` whose counter is a Long. Any other type has a check of its own around the sum. */
function countingOf({ init, step }: Loop): (Pick<Assign, 'name'> & { by: Expr }) | undefined {
  if (init?.kind !== 'Assign' || step?.kind !== 'Assign') return undefined;
  const sum = step.value.kind === 'Call' && step.value.callee === f.long ? step.value.args[0] : step.value;
  return sum?.kind === 'Binary' && sum.operator === '+' ? { name: step.name, by: sum.right } : undefined;
}
