import { type Builder, literalText } from '../../../ir/builder.js';
import { type Builtin, arityOf } from '../../../ir/builtin.js';
import type { Expr, Operator } from '../../../ir/nodes.js';
import { hasDisputedBase, hasMoreEntries } from '../../../runtime/firstclass/enumeration.js';
import { divisionByZero, toInteger } from '../../../runtime/firstclass/operators.js';
import { DATA_TAGS, HEADER_OPTION } from '../../../runtime/firstclass/showing.js';
import { isKnownTag } from '../../../runtime/firstclass/tags.js';
import { environment } from '../../../runtime/firstclass/variables.js';
import { Fault, pastLimit, quote } from '../../../runtime/core/problem.js';
import { badExpression, badValue } from '../../../runtime/ssi/problems.js';
import { firstclass } from '../../firstclass.generated.js';
import { byName } from '../by-name.js';
import { ssi } from '../../ssi.generated.js';
import { suggest } from '../../suggest.js';
import type { Directive } from '../ast.js';
import { MAX_CHAIN } from '../../../runtime/ssi/chains.js';
import type { Context } from '../context.js';
import { disputedListBase, ignoredOption, unknownAttribute, unknownTag, wrongAttributes } from '../diagnostics.js';
import { type Grammar, readExpression } from '../parse-expression.js';
import type { Call, Chain, Expression, Link, Parts, Tag } from './ast.js';
import { parse } from './grammar.generated.js';
import { lowerGrepPattern, lowerSearchKey } from './patterns.js';
import { type Typed, asBoolean, asNumber, asText } from './types.js';

/** The local that holds the left part of a long chain of operators. */
export const SO_FAR = 'soFar';

const FUNCTIONS: ReadonlyMap<string, Builtin> = new Map(
  Object.values(firstclass).flatMap((builtin) =>
    builtin.spellings.map((name) => [name.toLowerCase(), builtin] as const),
  ),
);
const ARITHMETIC = {
  '-': firstclass.subtract,
  '*': firstclass.multiply,
  '/': firstclass.divide,
  '%': firstclass.remainder,
};
const ENCODERS: ReadonlyMap<string, Builtin | undefined> = new Map([
  ['none', undefined],
  ['url', ssi.escapeUrl],
  ['entity', ssi.escapeHtml],
]);

/** Lowers the values, expressions and tags of one command or tag. Each method throws a `Fault` for a bad one. */
export class Expressions {
  readonly #at: Builder;
  readonly #context: Context;
  #openCalls = 0;

  constructor(at: Builder, context: Context) {
    this.#at = at;
    this.#context = context;
  }

  /** The text of a `value`, a path or a setting. */
  value(text: string): Expr {
    this.#context.budget.countPieces(this.#at.span, text, /[$<\\]/g);
    return this.#join(parse(text, { startRule: 'Value' }));
  }

  text(expression: string): Expr {
    return this.#parse(expression, asText);
  }

  condition(expression: string): Expr {
    return this.#parse(expression, asBoolean);
  }

  /** What an `#echo` prints. */
  echo({ attributes }: Directive): Expr {
    let encoder: Builtin | undefined;
    const parts = attributes.flatMap(({ name, value = '' }) => {
      if (name === 'encoding') {
        if (!ENCODERS.has(value.toLowerCase())) throw new Fault(badValue(name, value, 'none, url or entity'));
        encoder = ENCODERS.get(value.toLowerCase());
        return [];
      }
      if (name !== 'var' && name !== 'expr')
        throw new Fault(unknownAttribute('echo', name, ['var', 'expr', 'encoding']));
      const text = name === 'var' ? this.#read(this.value(value)) : this.text(value);
      return encoder ? this.#at.call(encoder, text) : text;
    });
    if (parts.length === 0) throw new Fault(wrongAttributes('echo', 'needs "var" or "expr"'));
    return this.#at.concat(parts);
  }

  /** `isMarkup` says that it stands in the text of the page. */
  tag({ name, args, text }: Tag, isMarkup = false): Expr {
    const at = this.#at;
    const isKnown = isKnownTag(name);
    const isConfigured = this.#context.options.tagNames?.includes(name);
    if (!isKnown && !isConfigured) this.#context.note(at, unknownTag(name));
    const values = args.map((arg) => this.#join(arg));
    for (const option of isConfigured ? [] : ignoredOptionsOf(name, values.map(literalText)))
      this.#context.note(at, ignoredOption(name, option));
    const callee = isMarkup && DATA_TAGS.includes(name) ? firstclass.tagHtml : firstclass.tag;
    return at.binary(at.call(callee, name, ...values), '??', isKnown ? '' : text);
  }

  #parse(expression: string, convert: typeof asText): Expr {
    const grammar: Grammar<Expression> = {
      parse: (input) => parse(input, { startRule: 'Expression' }),
      lower: (tree) => convert(this.#at, this.#lower(tree)),
      maxBrackets: 500,
    };
    return readExpression(this.#at, expression, grammar, this.#context);
  }

  #read(name: Expr): Expr {
    const text = literalText(name);
    const at = this.#at;
    return text === undefined || environment.has(text)
      ? byName(at, firstclass.variable, name)
      : at.binary(at.get(text), '??', '');
  }

  #join(parts: Parts): Expr {
    if (parts.every((part) => typeof part === 'string')) return this.#at.literal(parts.join(''));
    return this.#at.concat(
      parts.map((part) =>
        typeof part === 'string' ? part : part.kind === 'Directive' ? this.echo(part) : this.#lower(part).expr,
      ),
    );
  }

  #lower(node: Expression): Typed {
    const at = this.#at;
    switch (node.kind) {
      case 'Number':
        return { type: 'number', expr: at.literal(toInteger(node.digits)) };
      case 'String':
        return { type: 'quoted', expr: this.#join(node.parts) };
      case 'Pattern':
        return { type: 'quoted', expr: this.#join(['/', ...node.parts, '/']) };
      case 'Variable':
        return { type: 'loose', expr: this.#read(at.literal(node.name)) };
      case 'Tag':
        return { type: 'loose', expr: this.tag(node) };
      case 'Group':
        return this.#lower(node.inner);
      case 'Call':
        return this.#call(node);
      case 'Chain':
        return this.#chain(node);
      case 'Unary': {
        const operand = this.#lower(node.operand);
        if (node.operator === '!') return { type: 'boolean', expr: at.not(asBoolean(at, operand)) };
        return {
          type: 'number',
          expr: node.operator === '+' ? asNumber(at, operand) : at.call(firstclass.subtract, 0, asNumber(at, operand)),
        };
      }
    }
  }

  /** A long chain is computed in stages. Each reads the local first, so an inner chain can use the same one. */
  #chain({ first, links }: Chain): Typed {
    const at = this.#at;
    const stages: Expr[] = [];
    let result = this.#lower(first);
    for (const [index, link] of links.entries()) {
      if (index > 0 && index % MAX_CHAIN === 0) {
        stages.push(at.assign(SO_FAR, result.expr));
        result = { ...result, expr: at.local(SO_FAR) };
      }
      result = this.#binary(result, link);
    }
    return stages.length > 0 ? { ...result, expr: at.call(firstclass.lastOf, ...stages, result.expr) } : result;
  }

  #binary(left: Typed, node: Link): Typed {
    const at = this.#at;
    const { operator } = node;
    if (node.right.kind === 'Pattern' && ['=', '==', '!='].includes(operator)) {
      const pattern = lowerGrepPattern(at, this.#join(node.right.parts), this.#context);
      const test = at.call(ssi.matches, asText(at, left), pattern);
      return { type: 'boolean', expr: operator === '!=' ? at.not(test) : test };
    }
    const right = this.#lower(node.right);
    const texts = [asText(at, left), asText(at, right)] as const;
    const types = [left.type, right.type];
    switch (operator) {
      case '&&':
      case '||':
        return { type: 'boolean', expr: at.binary(asBoolean(at, left), operator, asBoolean(at, right)) };
      case '+':
        return types.includes('quoted')
          ? { type: 'quoted', expr: at.concat(texts) }
          : { type: 'loose', expr: at.call(firstclass.plus, ...texts) };
      case '-':
      case '*':
        return { type: 'number', expr: at.call(ARITHMETIC[operator], asNumber(at, left), asNumber(at, right)) };
      case '/':
      case '%': {
        const known = node.right.kind === 'Number' ? toInteger(node.right.digits) : undefined;
        if (known === 0) this.#context.note(at, divisionByZero());
        const checked = known || at.call(firstclass.divisor, asNumber(at, right));
        return { type: 'number', expr: at.call(ARITHMETIC[operator], asNumber(at, left), checked) };
      }
      default: {
        const order: Operator = operator === '=' || operator === '==' ? '===' : operator === '!=' ? '!==' : operator;
        if (types.includes('quoted')) return { type: 'boolean', expr: at.binary(texts[0], order, texts[1]) };
        if (types.includes('loose'))
          return { type: 'boolean', expr: at.binary(at.call(firstclass.compare, ...texts), order, 0) };
        return { type: 'boolean', expr: at.binary(asNumber(at, left), order, asNumber(at, right)) };
      }
    }
  }

  #call(node: Call): Typed {
    const at = this.#at;
    const callee = functionOf(node);
    const { callDepth } = this.#context.options.limits;
    if (++this.#openCalls > (callDepth ?? Infinity))
      throw new Fault(pastLimit('callDepth', callDepth ?? 0, 'calls inside each other'));
    const args = node.args.map((arg, index) => {
      const [value, type] = [this.#lower(arg), callee.parameters[index]?.type];
      if (type === 'number') return asNumber(at, value);
      if (type === 'string') return asText(at, value);
      return lowerSearchKey(at, asText(at, value), this.#context);
    });
    this.#openCalls--;
    const [first] = node.args;
    if (callee === firstclass.split && first?.kind === 'Variable') {
      return { type: 'loose', expr: byName(at, firstclass.splitVariable, first.name, ...args) };
    }
    if (callee === firstclass.list && args[0]) {
      args.push(...this.#listBase(args[0]));
      args[0] = this.#boundedList(args[0]);
    }
    return { type: callee.returns === 'number' ? 'number' : 'loose', expr: at.call(callee, ...args) };
  }

  #boundedList(items: Expr): Expr {
    const fits = (text: string): boolean => !hasMoreEntries(text, this.#context.options.limits.arrayElements);
    const known = literalText(items);
    if (known !== undefined && fits(known)) return items;
    const check = { ...firstclass.boundedList, fold: (text: string) => (fits(text) ? text : undefined) };
    return this.#at.call(check, items, this.#at.place());
  }

  #listBase(items: Expr): Expr[] {
    const { listBase } = this.#context.options;
    if (listBase !== undefined) return [this.#at.literal(listBase)];
    if (hasDisputedBase(literalText(items) ?? '')) this.#context.note(this.#at, disputedListBase());
    return [];
  }
}

/** What a tag that shows an object's text is given, beyond the field to show and its default. */
function ignoredOptionsOf(name: string, args: readonly (string | undefined)[]): string[] {
  const isField = name === 'FIELD';
  const options = isField ? args.slice(/^date$/i.test(args[1] ?? '') ? 1 : 2) : DATA_TAGS.includes(name) ? args : [];
  return options.flatMap((option) => (option && !(isField ? /^string$/i : HEADER_OPTION).test(option) ? option : []));
}

function functionOf({ name, args }: Call): Builtin {
  const callee = FUNCTIONS.get(name.toLowerCase());
  if (!callee) {
    const known = [...FUNCTIONS.values()].map(({ spellings }) => `@${spellings[0]}`);
    throw new Fault(badExpression(`There is no function named ${quote(`@${name}`)}.`, suggest(`@${name}`, known)));
  }
  // The base of a list comes from the config, and not from the script.
  const { least, most } = callee === firstclass.list ? { least: 2, most: 2 } : arityOf(callee);
  if (args.length >= least && args.length <= most) return callee;
  throw new Fault(
    badExpression(
      `@${name} takes ${least === most ? least : `${least} or ${most}`} argument${most === 1 ? '' : 's'}, and has ${args.length}.`,
    ),
  );
}
