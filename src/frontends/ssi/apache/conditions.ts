import type { Builder } from '../../../ir/builder.js';
import { hasEffect } from '../../../ir/effects.js';
import type { Block, Expr } from '../../../ir/nodes.js';
import { Fault } from '../../../runtime/problem.js';
import type { Directive } from '../ast.js';
import { attempt } from '../context.js';
import { strayDirective, wrongAttributes } from '../diagnostics.js';
import { type Step, findStrays, fitsTheStack, joinRuns, nest, whenShown } from '../nesting.js';
import type { ApacheContext } from './context.js';
import { lowerModern } from './expression.js';
import { lowerLegacy } from './legacy.js';
import { type Syntax, syntaxOf } from './syntax.js';

export type ApacheStep = Step | Broken;

/** A conditional directive that always fails, in its expression or in its attributes. */
interface Broken {
  readonly kind: 'if' | 'elif' | 'else' | 'endif';
  readonly at: Builder;
  readonly part: 'expression' | 'attributes';
  readonly failure: Block;
}

export function lowerConditional(
  kind: Broken['kind'],
  directive: Directive,
  syntax: Syntax,
  context: ApacheContext,
): ApacheStep {
  const at = context.at(directive);
  const broken = (reason: string): Broken => ({
    kind,
    at,
    part: 'attributes',
    failure: context.fail(at, wrongAttributes(kind, reason)),
  });
  if (kind === 'else' || kind === 'endif')
    return directive.attributes.length > 0 ? broken('takes no attributes') : { kind, at };
  const text = expressionOf(directive);
  if (text === undefined) return broken('takes one attribute, expr="..."');
  const own = (context.options.isDetected && syntaxOf(text)) || syntax;
  const test = attempt(() => (own === 'legacy' ? lowerLegacy : lowerModern)(at, text, context));
  return test instanceof Fault
    ? { kind, at, part: 'expression', failure: context.fail(at, test.problem) }
    : { kind, at, test };
}

export function expressionOf({ attributes }: Directive): string | undefined {
  return attributes.length === 1 && attributes[0]?.name === 'expr' ? attributes[0].value : undefined;
}

/** Apache's conditions are a state machine. Where they nest properly and cannot fail, it acts as a tree of `if`s does. */
export function lowerSteps(steps: readonly ApacheStep[], context: ApacheContext): Block {
  const strays = findStrays(steps, context);
  for (const step of steps)
    if (step.kind !== 'run' && strays.has(step)) context.note(step.at, strayDirective(step.kind, 'warning'));
  const isSound = (step: ApacheStep): step is Step =>
    !('failure' in step) && !('test' in step && hasEffect([step.test], 'throws'));
  if (
    fitsTheStack(steps) &&
    steps.every(isSound) &&
    steps.every((step) => step.kind === 'endif' || !strays.has(step))
  ) {
    return nest(steps.filter((step) => !strays.has(step)));
  }
  const at = context.at({ start: 0, end: 0 });
  return [
    at.declare('isShown', true),
    at.declare('isTaken', true),
    at.declare('hasFailed', false),
    at.declare('skipped', 0),
    ...joinRuns(steps).flatMap((step) => transition(step, context)),
  ];
}

function transition(step: ApacheStep, context: ApacheContext): Block {
  if (step.kind === 'run') return whenShown(step.body);
  const { at } = step;
  const [isShown, isTaken, skipped] = [at.local('isShown'), at.local('isTaken'), at.local('skipped')];
  const isSkipping = at.binary(skipped, '>', 0);
  const show = (value: Expr | boolean): Block => [at.store('isShown', value), at.store('isTaken', isShown)];
  const failed = [...show(false), at.store('hasFailed', true)];
  const failure = 'failure' in step ? step.failure : undefined;
  const evaluate = 'test' in step ? context.guard(at, show(step.test), failed) : [...(failure ?? []), ...failed];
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
