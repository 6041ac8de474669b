import { Builder } from '../../../ir/builder.js';
import type { Block, Expr } from '../../../ir/nodes.js';
import type { Loop, Statement, Test } from '../syntax/ast.js';
import type { Context } from './context.js';
import { isNonZero } from './convert.js';
import { lowerPlain } from './expression.js';

/** After a failed test at the top, the program goes on in the body. After one at the bottom, it leaves the loop. */
export function lowerLoop({ test: top, close, body: statements, span }: Loop, context: Context): Block {
  const at = new Builder(span);
  const label = context.fresh('loop');
  const first = top && lowerTest(top, context);
  const body = lowerLoopBody('Loop', label, statements, context);
  const last = close?.test && lowerTest(close.test, context);
  const test = first ?? last ?? at.literal(true);
  if (!context.needsGuard([test])) return [{ ...at.loop(label, test, body), testsLast: Boolean(last) }];
  const leave = (): Block => [at.jump('break', label)];
  const check = context.guard(test.span, [at.if(at.opposite(test), leave())], first ? [] : leave());
  return [at.loop(label, true, first ? [...check, ...body] : [...body, ...check])];
}

export function lowerLoopBody(
  kind: 'For' | 'Loop',
  label: string,
  statements: readonly Statement[],
  context: Context,
): Block {
  context.loops.push({ kind, label });
  const body = context.lowerBlock(statements);
  context.loops.pop();
  return body;
}

function lowerTest({ value, isUntil }: Test, context: Context): Expr {
  const test = isNonZero(lowerPlain(value, context), context);
  return isUntil ? new Builder(value.span).opposite(test) : test;
}
