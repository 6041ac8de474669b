import type { Block } from '../../../ir/nodes.js';
import type { Source } from '../../../ir/source.js';
import { MAX_DEPTH } from '../../../runtime/nginx/resolve.js';
import { Fault } from '../../../runtime/core/problem.js';
import { depthLimit } from '../../../runtime/ssi/includes.js';
import type { Frontend, LowerOptions, Lowered } from '../../frontend.js';
import { nginx } from '../../nginx.generated.js';
import type { Directive } from '../ast.js';
import { Context, type Dialect, attempt } from '../context.js';
import { malformedDirective, unfinishedDirective } from '../diagnostics.js';
import { plainForm } from '../plain/index.js';
import { scan } from '../scan.js';
import { Blocks, type Item, asLastText } from './blocks.js';
import { type NginxStep, lowerSteps } from './conditions.js';
import { ENCODING, attributesOf, lowerDirective } from './directives.js';
import { parse } from './grammar.generated.js';
import { warnOfLateIncludes } from './late-includes.js';
import { lowerCondition } from './values.js';

const NGINX: Dialect = {
  errorText: nginx.errorText,
  include: nginx.include,
  maxDepth: (limits) => depthLimit(limits, MAX_DEPTH),
  isRecorded: true,
  // The second stands for any URL that is not normalised, which a relative include passes on to its `$uri`.
  origins: (path) => [{ path }, { path, url: `/.${path}` }],
};

export const nginxFrontend: Frontend = {
  lower,
  origins: NGINX.origins,
  plain: (program, options) => plainForm(program, options, 'nginx'),
};

function lower(source: Source, options: LowerOptions): Lowered {
  const context = new Context(source, options, NGINX);
  return context.lowerFile(() => {
    const items = scan(context, (text, from) => parse(text, from).peg$result);
    const directives = items.filter((item) => item.kind === 'Directive');
    warnOfLateIncludes(directives, context);
    const blocks = new Blocks(items, context);
    const sent = items.map((item) =>
      item.kind === 'Text' && item.end === source.text.length ? asLastText(item, source) : item,
    );
    const body = lowerItems(sent, blocks, context);
    return { body, procedures: blocks.lowerAll((stored) => lowerItems(stored, blocks, context)) };
  });
}

function lowerItems(items: readonly Item[], blocks: Blocks, context: Context): Block {
  const steps = items.map((item): NginxStep => {
    if (item.kind === 'Text') return { kind: 'run', body: context.text(item) };
    if (item.kind === 'Directive') return lowerStep(item, blocks, context);
    const at = context.at(item);
    if (item.kind === 'Malformed')
      return { kind: 'always', at, failure: context.fail(at, malformedDirective(item.reason)), isStored: false };
    context.note(at, unfinishedDirective());
    return { kind: 'run', body: [] };
  });
  return [context.at({ start: 0, end: 0 }).declare(ENCODING, 'entity'), ...lowerSteps(steps, context)];
}

function lowerStep(directive: Directive, blocks: Blocks, context: Context): NginxStep {
  const at = context.at(directive);
  const { name } = directive;
  const attributes = attempt(() => attributesOf(directive));
  if (attributes instanceof Fault) {
    const failure = context.fail(at, attributes.problem);
    const isNoticedWhenHidden = ['elif', 'else', 'endif', 'endblock'].includes(name);
    return isNoticedWhenHidden
      ? { kind: 'always', at, failure, isStored: name !== 'endblock' }
      : { kind: 'run', body: failure };
  }
  const step = attempt((): NginxStep => {
    if (name === 'if' || name === 'elif')
      return { kind: name, at, test: lowerCondition(at, attributes['expr'] ?? '', context) };
    if (name === 'else' || name === 'endif' || name === 'endblock') return { kind: name, at };
    if (name !== 'block') return { kind: 'run', body: lowerDirective(at, name, attributes, context) };
    const blockName = attributes['name'] ?? '';
    const procedure = at.reference(blocks.procedureOf(directive, blockName));
    return { kind: name, at, define: at.run(nginx.defineBlock, blockName, procedure) };
  });
  if (!(step instanceof Fault)) return step;
  const failure = context.fail(at, step.problem);
  return name === 'elif' ? { kind: 'broken', at, failure } : { kind: 'run', body: failure };
}
