import { type Builder, literalText } from '../../../ir/builder.js';
import type { Expr, Operator, Stmt } from '../../../ir/nodes.js';
import type { Source } from '../../../ir/source.js';
import { MAX_DEPTH } from '../../../runtime/apache/resolve.js';
import { environment } from '../../../runtime/apache/variables.js';
import { depthLimit } from '../../../runtime/ssi/includes.js';
import { apache } from '../../apache.generated.js';
import { byName } from '../by-name.js';
import type { LowerOptions } from '../../frontend.js';
import { ssi } from '../../ssi.generated.js';
import { Context, type Dialect } from '../context.js';
import type { Order } from './ast.js';
import { parse } from './directive.generated.js';
import type { Syntax } from './syntax.js';

export const APACHE: Dialect = {
  errorText: apache.errorText,
  include: apache.include,
  // That of a folder's index, which is the lower.
  maxDepth: (limits) => depthLimit(limits, MAX_DEPTH) - 1,
  isRecorded: true,
  origins: (path) => [{ path }, { path, url: '' }],
};

/** Each file has its own captures and settings, so they are locals, and most of them fold away. */
export const CAPTURES = 'captures';

export const MAX_BRACKETS = 1000;

export class ApacheContext extends Context {
  /** That of the file, which decides whether its directives see `$1` to `$9`. */
  syntax: Syntax;
  /** Whether `#config echomsg` has been seen. */
  hasEchoText = false;

  constructor(source: Source, options: LowerOptions, syntax: Syntax) {
    super(source, options, APACHE);
    this.syntax = syntax;
  }

  /** A value with its variables replaced. */
  substitute(at: Builder, value: string): Expr {
    if (!value.includes('$')) return at.literal(value);
    this.budget.countPieces(at.span, value, /[$\\]/g);
    const parts = parse(value, { startRule: 'Value' });
    if (parts.every((part) => typeof part === 'string')) return at.literal(parts.join(''));
    return at.concat(parts.map((part) => (typeof part === 'string' ? part : this.readText(at, at.literal(part.name)))));
  }

  /** A variable's text, or `undefined`. */
  read(at: Builder, name: Expr): Expr {
    const captures = this.syntax === 'legacy' ? at.local(CAPTURES) : at.call(ssi.wholeMatch, at.local(CAPTURES));
    const text = literalText(name);
    if (text === undefined) return byName(at, apache.variable, name, captures);
    if (/^\d$/.test(text)) return at.call(ssi.group, text === '0' ? at.local(CAPTURES) : captures, Number(text));
    return this.#isServers(text) ? byName(at, apache.variable, name) : at.get(text);
  }

  readText(at: Builder, name: Expr): Expr {
    return at.binary(this.read(at, name), '??', '');
  }

  assign(at: Builder, name: Expr, value: Expr): Stmt {
    const text = literalText(name);
    return text === undefined || this.#isServers(text)
      ? at.do(byName(at, ssi.setVariable, name, value))
      : at.set(text, value);
  }

  #isServers(name: string): boolean {
    return environment.has(name) || (this.options.site?.rules?.maySet(name) ?? false);
  }
}

export function operatorOf(order: Order): Operator {
  return order === '==' ? '===' : order === '!=' ? '!==' : order;
}

/** Tests are booleans, so two negations cancel, and a long run of them makes no deep code. */
export function negate(at: Builder, test: Expr): Expr {
  return test.kind === 'Not' ? test.operand : at.not(test);
}
