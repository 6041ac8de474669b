import { hasEffect } from '../../../ir/effects.js';
import type { Block } from '../../../ir/nodes.js';
import type { Source } from '../../../ir/source.js';
import { MAX_DEPTH } from '../../../runtime/firstclass/resolve.js';
import { Fault } from '../../../runtime/core/problem.js';
import { depthLimit } from '../../../runtime/ssi/includes.js';
import { firstclass } from '../../firstclass.generated.js';
import type { Frontend, LowerOptions, Lowered } from '../../frontend.js';
import type { Directive } from '../ast.js';
import { Context, type Dialect, attempt } from '../context.js';
import { malformedDirective, strayDirective, unfinishedDirective, wrongAttributes } from '../diagnostics.js';
import { type Step, type Test, findStrays, fitsTheStack, nest } from '../nesting.js';
import { plainForm } from '../plain/index.js';
import { scan } from '../scan.js';
import { asStateMachine } from '../state-machine.js';
import type { Markup } from './ast.js';
import { lowerCommand } from './commands.js';
import { Expressions, SO_FAR } from './expression.js';
import { parse } from './grammar.generated.js';

const FIRSTCLASS: Dialect = {
  errorText: firstclass.errorText,
  include: firstclass.include,
  maxDepth: (limits) => depthLimit(limits, MAX_DEPTH),
  isRecorded: false,
  origins: (path) => [{ path }],
};

/** The local that holds the result of a test that may fail. */
const IS_MET = 'isMet';

export const firstClassFrontend: Frontend = {
  lower,
  origins: FIRSTCLASS.origins,
  plain: (program, options) => plainForm(program, options, 'firstclass'),
};

function lower(source: Source, options: LowerOptions): Lowered {
  const context = new Context(source, options, FIRSTCLASS);
  return context.lowerFile(() => ({ body: lowerBody(context) }));
}

function lowerBody(context: Context): Block {
  const items = scan(context, (text, from) => parse(text, from).peg$result, '<X-FC-');
  const steps = items.flatMap((item) => lowerItem(item, context));
  const strays = findStrays(steps, context);
  const placed = steps.map((step): Step =>
    step.kind !== 'run' && strays.has(step)
      ? { kind: 'run', body: context.fail(step.at, strayDirective(step.kind, 'error')) }
      : step,
  );
  const start = context.at({ start: 0, end: 0 });
  const body = fitsTheStack(placed) ? nest(placed) : asStateMachine(placed, context);
  return [start.declare(IS_MET, false), start.declare(SO_FAR, undefined), ...body];
}

function lowerItem(item: Markup, context: Context): Step[] {
  const at = context.at(item);
  const run = (lowerBody: () => Block): Step[] => {
    const body = attempt(lowerBody);
    return [{ kind: 'run', body: body instanceof Fault ? context.fail(at, body.problem) : body }];
  };
  switch (item.kind) {
    case 'Text':
      return run(() => context.text(item));
    case 'Tag':
      return run(() => context.guard(at, [at.write(new Expressions(at, context).tag(item, true))]));
    case 'Malformed':
      return run(() => context.fail(at, malformedDirective(item.reason)));
    case 'Unfinished':
      return run(() => context.fail(at, unfinishedDirective()));
    case 'Directive': {
      const { name, attributes } = item;
      if (name === 'if' || name === 'elif') return [lowerTest(name, item, context)];
      if (name !== 'else' && name !== 'endif') return run(() => lowerCommand(item, context));
      return [
        { kind: name, at },
        ...run(() => (attributes.length > 0 ? context.fail(at, wrongAttributes(name, 'takes no attributes')) : [])),
      ];
    }
  }
}

/** A test that fails prints the error text, and counts as false. */
function lowerTest(kind: Test['kind'], command: Directive, context: Context): Test {
  const at = context.at(command);
  const test = attempt(() => {
    const [attribute, excess] = command.attributes;
    if (attribute?.name !== 'expr' || excess) throw new Fault(wrongAttributes(kind, 'takes one attribute, expr="..."'));
    return new Expressions(at, context).condition(attribute.value ?? '');
  });
  if (test instanceof Fault) return { kind, at, before: context.fail(at, test.problem), test: at.literal(false) };
  if (!hasEffect([test], 'throws')) return { kind, at, test };
  return {
    kind,
    at,
    before: context.guard(at, [at.store(IS_MET, test)], [at.store(IS_MET, false)]),
    test: at.local(IS_MET),
  };
}
