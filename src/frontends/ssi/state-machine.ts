import type { Builder } from '../../ir/builder.js';
import type { Block, Expr } from '../../ir/nodes.js';
import type { Context } from './context.js';
import { type Step, joinRuns, whenShown } from './nesting.js';

/** A conditional directive that always fails, in its expression or in its attributes. */
export interface Broken {
  readonly kind: 'if' | 'elif' | 'else' | 'endif';
  readonly at: Builder;
  readonly part: 'expression' | 'attributes';
  readonly failure: Block;
}

/** Conditions as Apache runs them. The code is flat, so it also serves for a tree that is too deep for the stack. */
export function asStateMachine(steps: readonly (Step | Broken)[], context: Context): Block {
  const at = context.at({ start: 0, end: 0 });
  return [
    at.declare('isShown', true),
    at.declare('isTaken', true),
    at.declare('hasFailed', false),
    at.declare('skipped', 0),
    ...joinRuns(steps).flatMap((step) => transition(step, context)),
  ];
}

function transition(step: Step | Broken, context: Context): Block {
  if (step.kind === 'run') return whenShown(step.body);
  const { at } = step;
  const [isShown, isTaken, skipped] = [at.local('isShown'), at.local('isTaken'), at.local('skipped')];
  const isSkipping = at.binary(skipped, '>', 0);
  const show = (value: Expr | boolean): Block => [at.store('isShown', value), at.store('isTaken', isShown)];
  const failed = [...show(false), at.store('hasFailed', true)];
  const failure = 'failure' in step ? step.failure : undefined;
  const evaluate =
    'test' in step
      ? [...(step.before ?? []), ...context.guard(at, show(step.test), failed)]
      : [...(failure ?? []), ...failed];
  const unlessTaken = (block: Block): Block => [at.if(isTaken, [at.store('isShown', false)], block)];
  switch (step.kind) {
    case 'if':
      return [at.if(isShown, evaluate, [at.store('skipped', at.binary(skipped, '+', 1))])];
    case 'elif':
      return [
        at.if(at.not(isSkipping), 'part' in step && step.part === 'attributes' ? evaluate : unlessTaken(evaluate)),
      ];
    case 'else':
      if (failure) return whenShown(failure);
      return [at.if(at.not(at.binary(isSkipping, '||', at.local('hasFailed'))), unlessTaken(show(true)))];
    case 'endif':
      return [
        at.if(
          isSkipping,
          [at.store('skipped', at.binary(skipped, '-', 1))],
          failure ?? [...show(true), at.store('hasFailed', false)],
        ),
      ];
  }
}
