import { hasEffect } from '../../../ir/effects.js';
import type { Block } from '../../../ir/nodes.js';
import { Fault } from '../../../runtime/core/problem.js';
import type { Directive } from '../ast.js';
import { attempt } from '../context.js';
import { strayDirective, wrongAttributes } from '../diagnostics.js';
import { type Step, findStrays, fitsTheStack, nest } from '../nesting.js';
import { type Broken, asStateMachine } from '../state-machine.js';
import type { ApacheContext } from './context.js';
import { lowerModern } from './expression.js';
import { lowerLegacy } from './legacy.js';
import { type Syntax, syntaxOf } from './syntax.js';

export type ApacheStep = Step | Broken;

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
  return asStateMachine(steps, context);
}
