import type { Builder } from '../../../ir/builder.js';
import { hasEffect } from '../../../ir/effects.js';
import type { Block, Stmt } from '../../../ir/nodes.js';
import type { Context } from '../context.js';
import { nestedIf, strayDirective, unclosed } from '../diagnostics.js';
import { type Step, fitsTheStack, joinRuns, nest, whenShown } from '../nesting.js';

export type NginxStep =
  | Step
  /** A fault that prints even in a hidden branch. A block stores those that `isStored`, and prints the others. */
  | { readonly kind: 'always'; readonly at: Builder; readonly failure: Block; readonly isStored: boolean }
  /** An `#elif` with a bad expression. */
  | { readonly kind: 'broken'; readonly at: Builder; readonly failure: Block }
  | { readonly kind: 'block'; readonly at: Builder; readonly define: Stmt }
  | { readonly kind: 'endblock'; readonly at: Builder };

/** nginx's conditions are a state machine that its blocks share. A tidy file acts as a list of `if`s does. */
export function lowerSteps(steps: readonly NginxStep[], context: Context): Block {
  const tidy = asTidySteps(steps, context);
  if (tidy && fitsTheStack(tidy)) return nest(tidy);
  const at = context.at({ start: 0, end: 0 });
  return [
    at.declare('isShown', true),
    at.declare('isChosen', false),
    at.declare('inBlock', false),
    at.declare('branch', ''),
    ...joinRuns(steps).flatMap((step) => transition(step, context)),
  ];
}

/** Nothing if the file is not tidy. Either way it notes what is out of place. */
function asTidySteps(steps: readonly NginxStep[], context: Context): Step[] | undefined {
  const tidy: Step[] = [];
  let isTidy = true;
  let open: { at: Builder; hasElse: boolean } | undefined;
  let inBlock = false;
  for (const step of steps) {
    if (step.kind === 'always') {
      isTidy &&= !open;
      if (!(inBlock && step.isStored)) tidy.push({ kind: 'run', body: step.failure });
    } else if (step.kind === 'endblock') {
      isTidy &&= !open;
      inBlock = false;
    } else if (inBlock) {
      continue;
    } else if (step.kind === 'block') {
      isTidy &&= !open;
      inBlock = true;
      tidy.push({ kind: 'run', body: [step.define] });
    } else if (step.kind === 'run') {
      tidy.push(step);
    } else if (step.kind === 'if' ? open : !open || (open.hasElse && step.kind !== 'endif')) {
      isTidy = false;
      context.note(
        step.at,
        step.kind === 'if' ? nestedIf() : strayDirective(step.kind === 'broken' ? 'elif' : step.kind, 'error'),
      );
    } else if (step.kind === 'broken') {
      isTidy = false;
    } else {
      isTidy &&= !('test' in step && hasEffect([step.test], 'throws'));
      open = step.kind === 'endif' ? undefined : { at: open?.at ?? step.at, hasElse: step.kind === 'else' };
      tidy.push(step);
    }
  }
  if (open) context.note(open.at, unclosed('if', 'endif'));
  return isTidy ? tidy : undefined;
}

function transition(step: NginxStep, context: Context): Block {
  if (step.kind === 'run') return whenShown(step.body);
  const { at } = step;
  const [isChosen, branch] = [at.local('isChosen'), at.local('branch')];
  const [isClosed, isInFirstBranches] = [at.binary(branch, '===', ''), at.binary(branch, '===', 'if')];
  const outsideBlocks = (body: Block): Block => [at.if(at.not(at.local('inBlock')), body)];
  const stray = (name: string): Block => context.failIfReached(at, strayDirective(name, 'error'));
  const evaluate =
    'test' in step
      ? context.guard(at, [
          at.store('isShown', step.test),
          at.store('isChosen', at.local('isShown')),
          at.store('branch', 'if'),
        ])
      : 'failure' in step
        ? step.failure
        : [];
  switch (step.kind) {
    case 'always':
      return step.isStored ? outsideBlocks(step.failure) : step.failure;
    case 'if':
      return whenShown([at.if(isClosed, evaluate, context.failIfReached(at, nestedIf()))]);
    case 'elif':
    case 'broken':
      return outsideBlocks([
        at.if(isInFirstBranches, [at.if(isChosen, [at.store('isShown', false)], evaluate)], stray('elif')),
      ]);
    case 'else':
      return outsideBlocks([
        at.if(isInFirstBranches, [at.store('isShown', at.not(isChosen)), at.store('branch', 'else')], stray('else')),
      ]);
    case 'endif':
      return outsideBlocks([
        at.if(isClosed, stray('endif'), [
          at.store('isShown', true),
          at.store('isChosen', false),
          at.store('branch', ''),
        ]),
      ]);
    case 'block':
      return whenShown([step.define, at.store('isShown', false), at.store('inBlock', true)]);
    case 'endblock':
      return [at.store('isShown', true), at.store('inBlock', false)];
  }
}
