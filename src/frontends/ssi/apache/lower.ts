import type { Block, Stmt } from '../../../ir/nodes.js';
import type { Source } from '../../../ir/source.js';
import { DEFAULT_TIME_FORMAT } from '../../../runtime/apache/state.js';
import { apache } from '../../apache.generated.js';
import { byName } from '../by-name.js';
import { ssi } from '../../ssi.generated.js';
import type { Frontend, LowerOptions, Lowered } from '../../frontend.js';
import type { Markup, Text } from '../ast.js';
import { knownDifference, malformedDirective, unfinishedDirective } from '../diagnostics.js';
import { plainForm } from '../plain/index.js';
import { scan } from '../scan.js';
import { type ApacheStep, expressionOf, lowerConditional, lowerSteps } from './conditions.js';
import { APACHE, ApacheContext, CAPTURES } from './context.js';
import { lowerDateFormat } from './date-format.js';
import { parse } from './directive.generated.js';
import { lowerDirective } from './directives.js';
import { GAVE_UP, HAS_FAILED } from './include.js';
import { type Syntax, syntaxOf } from './syntax.js';

export const apacheFrontend: Frontend = {
  lower: (source, options) => lower(source, options, 'modern'),
  origins: APACHE.origins,
  plain: (program, options) => plainForm(program, options, 'apache'),
};
export const legacyFrontend: Frontend = {
  lower: (source, options) => lower(source, options, 'legacy'),
  origins: APACHE.origins,
  plain: (program, options) => plainForm(program, options, 'apache'),
};

/** What belongs to one file, and how each starts. Those that a file does not use are pruned. */
const LOCALS = {
  [CAPTURES]: undefined,
  echomsg: '(none)',
  sizefmt: 'abbrev',
  timefmt: DEFAULT_TIME_FORMAT,
  variableName: '',
  [HAS_FAILED]: false,
  [GAVE_UP]: false,
};

function lower(source: Source, options: LowerOptions, siteSyntax: Syntax): Lowered {
  const context = new ApacheContext(source, options, siteSyntax);
  return context.lowerFile(() => ({ body: lowerBody(context) }));
}

function lowerBody(context: ApacheContext): Block {
  const items = scan(context, (text, from) => parse(text, from).peg$result);
  if (context.options.isDetected) context.syntax = fileSyntax(items) ?? context.syntax;
  const defaults = lowerDefaults(context);
  let openConditions = 0;

  const steps = items.map((item): ApacheStep => {
    if (item.kind === 'Text') return { kind: 'run', body: context.text(item) };
    const at = context.at(item);
    if (item.kind === 'Unfinished') return { kind: 'run', body: context.fail(at, unfinishedDirective()) };
    if (item.kind === 'Malformed') {
      if (openConditions > 0) {
        context.note(
          at,
          knownDifference('When this branch is hidden, Apache drops the rest of the file.', 'Here the page goes on.'),
        );
      }
      return { kind: 'run', body: context.fail(at, malformedDirective(item.reason)) };
    }
    const { name } = item;
    if (name !== 'if' && name !== 'elif' && name !== 'else' && name !== 'endif')
      return { kind: 'run', body: lowerDirective(item, context) };
    // A stray #elif or #else hides text too, and an #endif with attributes closes nothing.
    const change = Number(name === 'if') - Number(name === 'endif' && item.attributes.length === 0);
    openConditions = Math.max(Number(name === 'elif' || name === 'else'), openConditions + change);
    return lowerConditional(name, item, context.syntax, context);
  });

  const start = context.at({ start: 0, end: 0 });
  return [
    ...Object.entries(LOCALS).map(([name, value]) => start.declare(name, value)),
    ...defaults,
    ...lowerSteps(steps, context),
  ];
}

/** `SSIErrorMsg` and its kin, which act as a `#config` at the top of the file. */
function lowerDefaults(context: ApacheContext): Block {
  const { errorText, timeFormat, echoText } = context.options.site?.rules?.defaultsOf(context.source.path) ?? {};
  const at = context.at({ start: 0, end: 0 });
  const block: Stmt[] = [];
  if (errorText !== undefined) block.push(at.run(ssi.setErrorText, errorText));
  if (echoText !== undefined) block.push(at.store('echomsg', echoText));
  context.hasEchoText = echoText !== undefined;
  if (timeFormat === undefined) return block;
  // The date variables belong to the page, so a fragment's default leaves them alone.
  const isPage = at.binary(byName(at, apache.requestVariable, 'IS_SUBREQ'), '===', 'false');
  return [...block, at.store('timefmt', timeFormat), at.if(isPage, [lowerDateFormat(at, timeFormat)])];
}

/** Legacy if any expression is, because its captures must reach the directives. */
function fileSyntax(items: readonly (Text | Markup)[]): Syntax | undefined {
  const syntaxes = new Set(
    items.map((item) => (item.kind === 'Directive' ? syntaxOf(expressionOf(item) ?? '') : undefined)),
  );
  return (['legacy', 'modern'] as const).find((syntax) => syntaxes.has(syntax));
}
