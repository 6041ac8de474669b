import { type Builder, literalText } from '../../../ir/builder.js';
import type { Builtin } from '../../../ir/builtin.js';
import type { Block, Expr, Stmt } from '../../../ir/nodes.js';
import { findFile, findVirtual } from '../../../runtime/apache/resolve.js';
import { lowerAscii } from '../../../text/bytes.js';
import { unescapeHtml } from '../../../runtime/ssi/encodings.js';
import { badValue } from '../../../runtime/ssi/problems.js';
import { apache } from '../../apache.generated.js';
import { ssi } from '../../ssi.generated.js';
import type { Directive } from '../ast.js';
import { attributeWithoutValue, unknownAttribute, unknownDirective, wrongAttributes } from '../diagnostics.js';
import type { ApacheContext } from './context.js';
import { lowerDateFormat } from './date-format.js';
import { lowerExec } from './exec.js';
import { lowerInclude } from './include.js';

export interface Pair {
  readonly name: string;
  readonly value: string;
}

/** `end` is the fault at which the attributes stop, if they do. It is not met if an earlier one has stopped them. */
type Lower = (at: Builder, pairs: readonly Pair[], end: Block, context: ApacheContext) => Block;

const DIRECTIVES: ReadonlyMap<string, { readonly attributes: readonly string[]; readonly lower: Lower }> = new Map([
  ['config', { attributes: ['echomsg', 'errmsg', 'sizefmt', 'timefmt'], lower: lowerConfig }],
  ['echo', { attributes: ['var', 'decoding', 'encoding'], lower: lowerEcho }],
  ['flastmod', { attributes: ['file', 'virtual'], lower: fileFact(apache.flastmod, 'timefmt') }],
  ['fsize', { attributes: ['file', 'virtual'], lower: fileFact(apache.fsize, 'sizefmt') }],
  ['include', { attributes: ['file', 'virtual', 'onerror'], lower: lowerInclude }],
  ['set', { attributes: ['var', 'value', 'decoding', 'encoding'], lower: lowerSet }],
]);
const OTHER_NAMES = ['comment', 'exec', 'printenv', 'if', 'elif', 'else', 'endif'];

const CODECS: ReadonlyMap<string, Readonly<Record<'decoding' | 'encoding', Builtin>>> = new Map([
  ['base64', { decoding: ssi.fromBase64, encoding: ssi.toBase64 }],
  ['entity', { decoding: ssi.unescapeHtml, encoding: ssi.escapeHtml }],
  ['url', { decoding: ssi.unescapeUrl, encoding: ssi.escapeUrl }],
  ['urlencoded', { decoding: ssi.unescapeForm, encoding: ssi.escapeForm }],
]);

/** Each is a call around the one before. */
const MAX_CODECS = 200;

/** Any directive but the conditional ones. */
export function lowerDirective(directive: Directive, context: ApacheContext): Block {
  const at = context.at(directive);
  const { name, attributes } = directive;
  if (name === 'comment') return [];
  if (name === 'exec') return lowerExec(at, directive, context);
  if (name === 'printenv') {
    return attributes.length > 0
      ? context.fail(at, wrongAttributes(name, 'takes no attributes'))
      : [at.write(at.call(apache.printenv))];
  }
  const known = DIRECTIVES.get(name);
  if (!known) return context.fail(at, unknownDirective(name, [...DIRECTIVES.keys(), ...OTHER_NAMES]));
  if (name === 'set' && attributes.length < 2)
    return context.fail(at, wrongAttributes(name, 'needs both "var" and "value"'));
  if (attributes.length === 0)
    return context.fail(at, wrongAttributes(name, `needs one of ${known.attributes.join(', ')}`));

  const pairs: Pair[] = [];
  let end: Block = [];
  for (const attribute of attributes) {
    if (attribute.value === undefined) context.note(at, attributeWithoutValue(attribute.name));
    else if (!known.attributes.includes(attribute.name))
      end = context.fail(at, unknownAttribute(name, attribute.name, known.attributes));
    if (attribute.value === undefined || end.length > 0) break;
    pairs.push({ name: attribute.name, value: attribute.value });
  }
  return known.lower(at, pairs, end, context);
}

function lowerConfig(at: Builder, pairs: readonly Pair[], end: Block, context: ApacheContext): Block {
  const body = pairs.flatMap(({ name, value }): Block => {
    const text = context.substitute(at, value);
    if (name === 'errmsg') return [at.run(ssi.setErrorText, text)];
    if (name === 'timefmt') return [at.store(name, text), lowerDateFormat(at, at.local(name))];
    if (name === 'sizefmt') return [at.store(name, at.call(ssi.sizeFormat, context.checkSizeFormat(at, text)))];
    context.hasEchoText = true;
    return [at.store(name, text)];
  });
  return context.guard(at, [...body, ...end]);
}

function fileFact(builtin: Builtin, format: string): Lower {
  return (at, pairs, end, context) => {
    const body = pairs.map(({ name, value }) => {
      const path = context.substitute(at, unescapeHtml(value));
      context.checkPath(at, name === 'file' ? findFile : findVirtual, path);
      return at.write(at.call(builtin, name, path, at.local(format)));
    });
    return context.guard(at, [...body, ...end]);
  };
}

function lowerEcho(at: Builder, pairs: readonly Pair[], end: Block, context: ApacheContext): Block {
  const codecs = new Codecs('entity');
  const block: Stmt[] = [];
  let rest = block;
  for (const { name, value } of pairs) {
    if (codecs.take(name, unescapeHtml(value))) continue;
    const variable = context.read(at, context.substitute(at, unescapeHtml(value)));
    const fallback = context.hasEchoText ? at.local('echomsg') : at.literal('(none)');
    const { steps, failure } = codecs.resolve(at, context);
    const isUnset = at.binary(variable, '===', undefined);
    if (failure.length > 0) {
      // A bad encoding is noticed, and stops the directive, only if there is text to encode.
      const whenUnset = [at.write(fallback)];
      rest.push(at.if(isUnset, whenUnset, failure));
      rest = whenUnset;
    } else if (steps.length === 1 && steps[0] === ssi.escapeHtml) {
      rest.push(at.write(at.call(ssi.echo, variable, ...(context.hasEchoText ? [fallback] : []))));
    } else {
      rest.push(
        at.write(
          steps.length > 0
            ? at.choice(isUnset, fallback, applyAll(at, steps, variable))
            : at.binary(variable, '??', fallback),
        ),
      );
    }
  }
  rest.push(...end);
  return block;
}

function lowerSet(at: Builder, pairs: readonly Pair[], end: Block, context: ApacheContext): Block {
  const codecs = new Codecs('none');
  const block: Stmt[] = [];
  let target: Expr | undefined;
  for (const { name, value } of pairs) {
    if (codecs.take(name, value)) continue;
    if (name === 'var') {
      target = context.substitute(at, unescapeHtml(value));
      if (literalText(target) !== undefined) continue;
      // A name is computed once, even if a value changes what it was computed from.
      block.push(at.store('variableName', target));
      target = at.local('variableName');
      continue;
    }
    if (!target) return [...block, ...context.fail(at, wrongAttributes('set', 'needs "var" before "value"'))];
    const { steps, failure } = codecs.resolve(at, context);
    if (failure.length > 0) return [...block, ...failure];
    block.push(context.assign(at, target, applyAll(at, steps, context.substitute(at, value))));
  }
  return [...block, ...end];
}

function applyAll(at: Builder, steps: readonly Builtin[], text: Expr): Expr {
  return steps.reduce((result, step) => at.call(step, result), text);
}

/** The `decoding` and `encoding` lists in force within one directive. */
class Codecs {
  readonly #lists: Record<'decoding' | 'encoding', string>;

  constructor(encoding: string) {
    this.#lists = { decoding: 'none', encoding };
  }

  /** Whether the attribute is one of the two. */
  take(name: string, value: string): boolean {
    const isList = name === 'decoding' || name === 'encoding';
    if (isList) this.#lists[name] = value;
    return isList;
  }

  /** Each list that has an unknown item prints the error text once. */
  resolve(at: Builder, context: ApacheContext): { steps: Builtin[]; failure: Block } {
    const steps: Builtin[] = [];
    const failure = (['decoding', 'encoding'] as const).flatMap((side) => {
      for (const item of lowerAscii(this.#lists[side]).match(/[^, \t]+/g) ?? []) {
        const codec = CODECS.get(item);
        if (codec) steps.push(codec[side]);
        else if (item !== 'none')
          return context.fail(at, badValue(side, item, `none, ${[...CODECS.keys()].join(', ')}`));
      }
      return [];
    });
    if (steps.length > MAX_CODECS)
      return {
        steps: [],
        failure: context.fail(at, badValue('encoding', this.#lists.encoding, `at most ${MAX_CODECS} steps`)),
      };
    return { steps, failure };
  }
}
