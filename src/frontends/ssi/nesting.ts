import { Builder } from '../../ir/builder.js';
import type { Block, Branch, Expr, Stmt } from '../../ir/nodes.js';
import { pastLimit } from '../../runtime/core/problem.js';
import { Refusal } from '../refusal.js';
import type { Context } from './context.js';
import { unclosed } from './diagnostics.js';

const MAX_TREE_DEPTH = 300;

/** A file as a flat list: code, and the directives that decide whether it runs. */
export type Step = Run | Test | Mark;

export interface Run {
  readonly kind: 'run';
  readonly body: Block;
}

export interface Test {
  readonly kind: 'if' | 'elif';
  readonly at: Builder;
  /** Runs just ahead of the test. */
  readonly before?: Block;
  readonly test: Expr;
}

export interface Mark {
  readonly kind: 'else' | 'endif';
  readonly at: Builder;
}

interface Open {
  readonly parts: { readonly head: Test | Mark; readonly body: Stmt[] }[];
}

/**
 * The `#elif`, `#else` and `#endif` steps that have no place in a tree. It also notes each `#if` that stays open,
 * and refuses one that is too deep.
 */
export function findStrays(
  steps: readonly { readonly kind: string; readonly at?: Builder }[],
  context: Context,
): Set<object> {
  const strays = new Set<object>();
  const open: { at?: Builder; hasElse: boolean }[] = [];
  for (const step of steps) {
    const innermost = open.at(-1);
    if (step.kind === 'if') open.push({ at: step.at, hasElse: false });
    else if (step.kind === 'endif' && innermost) open.pop();
    else if ((step.kind === 'elif' || step.kind === 'else') && innermost?.hasElse === false)
      innermost.hasElse = step.kind === 'else';
    else if (['elif', 'else', 'endif'].includes(step.kind)) strays.add(step);
    if (open.length > context.nesting && step.at)
      throw new Refusal(pastLimit('nesting', context.nesting, 'blocks inside each other'), step.at.span);
  }
  for (const { at } of open) if (at) context.note(at, unclosed('if', 'endif'));
  return strays;
}

/** Whether a tree of these steps is shallow enough for JavaScript's parsers, to which each `else if` is a level. */
export function fitsTheStack(steps: readonly { readonly kind: string }[]): boolean {
  const starts: number[] = [];
  let depth = 0;
  return steps.every(({ kind }) => {
    if (kind === 'if') starts.push(depth);
    depth = kind === 'endif' ? (starts.pop() ?? 0) : depth + Number(kind === 'if' || kind === 'elif');
    return depth <= MAX_TREE_DEPTH;
  });
}

/** Builds `if` statements from steps that have no strays. */
export function nest(steps: readonly Step[]): Block {
  const top: Stmt[] = [];
  const open: Open[] = [];
  const add = (block: Block): void => {
    const body = open.at(-1)?.parts.at(-1)?.body ?? top;
    for (const statement of block) body.push(statement);
  };
  for (const step of steps) {
    if (step.kind === 'run') add(step.body);
    else if (step.kind === 'if') open.push({ parts: [{ head: step, body: [] }] });
    else if (step.kind === 'endif') add(close(open.pop()));
    else open.at(-1)?.parts.push({ head: step, body: [] });
  }
  while (open.length > 0) add(close(open.pop()));
  return top;
}

/** Makes one step of neighbouring runs, so that a state machine tests once for all of them. */
export function joinRuns<Other extends { readonly kind: string }>(steps: readonly (Run | Other)[]): (Run | Other)[] {
  const joined: (Run | Other)[] = [];
  let body: Stmt[] | undefined;
  for (const step of steps) {
    if (!('body' in step && step.kind === 'run')) {
      joined.push(step);
      body = undefined;
      continue;
    }
    if (!body) joined.push({ kind: 'run', body: (body = []) });
    for (const statement of step.body) body.push(statement);
  }
  return joined;
}

/** Guards code by the local `isShown` of a state machine. */
export function whenShown(body: Block): Block {
  const at = body[0] && new Builder(body[0].span);
  return at ? [at.if(at.local('isShown'), body)] : [];
}

/** From the last part to the first, since code ahead of an `#elif` puts the rest of the chain into an `else`. */
function close(chain: Open | undefined): Block {
  let otherwise: Block = [];
  let branches: Branch[] = [];
  for (const { head, body } of chain?.parts.toReversed() ?? []) {
    if (!('test' in head)) {
      otherwise = body;
      continue;
    }
    branches.push({ test: head.test, body });
    if (head.kind === 'elif' && !head.before) continue;
    otherwise = [...(head.before ?? []), { kind: 'If', branches: branches.reverse(), otherwise, span: head.at.span }];
    branches = [];
  }
  return otherwise;
}
