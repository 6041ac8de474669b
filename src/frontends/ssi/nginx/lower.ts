import type { Block, Procedure } from '../../../ir/nodes.js';
import type { Source } from '../../../ir/source.js';
import { MAX_DEPTH } from '../../../runtime/nginx/resolve.js';
import { Fault } from '../../../runtime/problem.js';
import type { Frontend, LowerOptions, Lowered } from '../../frontend.js';
import { nginx } from '../../nginx.generated.js';
import type { Directive, Markup, Text } from '../ast.js';
import { Context, type Dialect, attempt } from '../context.js';
import { malformedDirective, unclosed, unfinishedDirective } from '../diagnostics.js';
import { from, openingFor, scan } from '../scan.js';
import { type NginxStep, lowerSteps } from './conditions.js';
import { ENCODING, attributesOf, isKnown, lowerDirective } from './directives.js';
import { parse } from './grammar.generated.js';
import { warnOfLateIncludes } from './late-includes.js';
import { lowerCondition } from './values.js';

type Item = Text | Markup;

const PART_OF_AN_OPENING = /<(!-{0,2})?$/;

const NGINX: Dialect = {
  errorText: nginx.errorText,
  include: nginx.include,
  maxDepth: MAX_DEPTH,
  // The second stands for any URL that is not normalised, which a relative include passes on to its `$uri`.
  origins: (path) => [{ path }, { path, url: `/.${path}` }],
};

export const nginxFrontend: Frontend = { lower, origins: NGINX.origins };

function lower(source: Source, options: LowerOptions): Lowered {
  const context = new Context(source, options, NGINX);
  const all = scan(source.text, openingFor(options), (offset) => parse(source.text, from(offset)).peg$result);
  const blocks = new Map<Directive, Procedure>();

  function lowerFile(items: readonly Item[]): Block {
    const steps = items.map((item, index): NginxStep => {
      if (item.kind === 'Text') return { kind: 'run', body: context.text(item) };
      const at = context.at(item);
      if (item.kind === 'Malformed')
        return { kind: 'always', at, failure: context.fail(at, malformedDirective(item.reason)), isStored: false };
      if (item.kind === 'Directive') return lowerStep(item, () => items.slice(index + 1));
      context.note(at, unfinishedDirective());
      return { kind: 'run', body: [] };
    });
    return [context.at({ start: 0, end: 0 }).declare(ENCODING, 'entity'), ...lowerSteps(steps, context)];
  }

  function lowerStep(directive: Directive, following: () => readonly Item[]): NginxStep {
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
        return { kind: name, at, test: lowerCondition(at, attributes['expr'] ?? '') };
      if (name === 'else' || name === 'endif' || name === 'endblock') return { kind: name, at };
      if (name !== 'block') return { kind: 'run', body: lowerDirective(at, name, attributes, context) };
      const blockName = attributes['name'] ?? '';
      const procedure = blocks.get(directive) ?? lowerBlock(directive, blockName, following());
      return { kind: name, at, define: at.run(nginx.defineBlock, blockName, at.reference(procedure.name)) };
    });
    if (!(step instanceof Fault)) return step;
    const failure = context.fail(at, step.problem);
    return name === 'elif' ? { kind: 'broken', at, failure } : { kind: 'run', body: failure };
  }

  /** A block is parsed again as a file of its own when it is used. It keeps only the directives that nginx knows. */
  function lowerBlock(directive: Directive, name: string, following: readonly Item[]): Procedure {
    const end = following.findIndex(
      (item) => item.kind === 'Directive' && item.name === 'endblock' && item.attributes.length === 0,
    );
    if (end < 0) context.note(context.at(directive), unclosed('block', 'endblock'));
    const kept = following
      .slice(0, end < 0 ? undefined : end)
      .filter(
        (item) => item.kind === 'Text' || (item.kind === 'Directive' && isKnown(item) && item.name !== 'endblock'),
      );
    // Each of a block's texts is a buffer of its own, whose end is lost as that of a file is.
    const body = lowerFile(kept.map((item) => (item.kind === 'Text' ? asLastText(item, source) : item)));
    const isTaken = [...blocks.values()].some((other) => other.name === `${name} block`);
    const procedure = context.at(directive).procedure(`${name} block${isTaken ? ` ${blocks.size + 1}` : ''}`, body);
    blocks.set(directive, procedure);
    return procedure;
  }

  warnOfLateIncludes(
    all.filter((item) => item.kind === 'Directive'),
    context,
  );
  const body = lowerFile(
    all.map((item) => (item.kind === 'Text' && item.end === source.text.length ? asLastText(item, source) : item)),
  );
  return context.finish(body, [...blocks.values()]);
}

/** nginx holds back what may be the start of a directive, and so loses it at the end of a file. */
function asLastText(item: Text, { text }: Source): Text {
  const tail = text.slice(Math.max(item.start, item.end - '<!--'.length), item.end);
  return { ...item, end: item.end - (PART_OF_AN_OPENING.exec(tail)?.[0].length ?? 0) };
}
