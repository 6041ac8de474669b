import { Builder, literalText, moduleOf } from '../../ir/builder.js';
import type { Builtin } from '../../ir/builtin.js';
import { hasEffect } from '../../ir/effects.js';
import type { Finding, Problem } from '../../ir/finding.js';
import type { IncludeRule, Target } from '../../ir/includes.js';
import type { Block, Expr, Procedure } from '../../ir/nodes.js';
import type { Source } from '../../ir/source.js';
import { mapBodies } from '../../ir/walk.js';
import type { Limits } from '../../runtime/core/limits.js';
import { Fault } from '../../runtime/core/problem.js';
import { type Resolver, leniently } from '../../runtime/core/spelling.js';
import { sizeFormat } from '../../runtime/ssi/sizes.js';
import type { LowerOptions, Lowered } from '../frontend.js';
import { ssi } from '../ssi.generated.js';
import { Refusal } from '../refusal.js';
import type { Range, Text } from './ast.js';
import { Budget, nestingOf } from './budget.js';
import { boundGrowth } from './growth.js';

/** What the shared lowering needs to know of a dialect. */
export interface Dialect {
  readonly errorText: Builtin;
  readonly include: Builtin;
  /** No include fails for its depth in a file that is less deep than this. */
  readonly maxDepth: (limits: Limits) => number;
  /** Whether a real server says what its pages give. */
  readonly isRecorded: boolean;
  readonly origins: (path: string) => readonly Target[];
}

/** The lowering of one file. */
export class Context {
  readonly source: Source;
  readonly options: LowerOptions;
  readonly budget: Budget;
  /** How many blocks, or brackets, may enclose each other. */
  readonly nesting: number;
  readonly #dialect: Dialect;
  readonly #findings = new Map<string, Finding>();

  constructor(source: Source, options: LowerOptions, dialect: Dialect) {
    this.source = source;
    this.options = options;
    this.budget = new Budget(options.limits);
    this.nesting = nestingOf(options.limits, dialect.isRecorded);
    this.#dialect = dialect;
  }

  at({ start, end }: Range): Builder {
    return new Builder(this.source.span(start, end));
  }

  text(text: Text): Block {
    return [this.at(text).write(this.source.text.slice(text.start, text.end))];
  }

  note({ span }: Builder, problem: Problem): void {
    this.#findings.set(`${span.start} ${problem.message}`, { ...problem, span });
  }

  /** Notes a fault, and gives the code that meets it as the old server did. */
  fail(at: Builder, problem: Problem): Block {
    this.note(at, problem);
    return this.failIfReached(at, problem);
  }

  /** The same for code that the compiler does not expect to run. */
  failIfReached(at: Builder, { code, message }: Problem): Block {
    return [at.run(ssi.report, at.place(), code, message), ...this.printError(at)];
  }

  printError(at: Builder): Block {
    return [at.write(at.call(this.#dialect.errorText))];
  }

  /** Makes a fault at run time end `body` with the error text, and then run `after`. */
  guard(at: Builder, body: Block, after: Block = []): Block {
    if (!hasEffect(body, 'throws')) return body;
    return [
      at.try(body, 'error', [at.run(ssi.recover, at.local('error'), at.place()), ...this.printError(at), ...after]),
    ];
  }

  includeRule(lookUp: Builtin, resolver: Resolver, review: IncludeRule['review'] = problemOnly): IncludeRule {
    const { site, limits } = this.options;
    const { include: enter, maxDepth } = this.#dialect;
    const resolve: IncludeRule['resolve'] = (from, path) => {
      const outcome = site && resolver(site.files, from, path);
      return outcome && ('code' in outcome || site.canLink(outcome.path)) ? outcome : undefined;
    };
    return { lookUp, enter, maxDepth: maxDepth(limits), review, resolve };
  }

  /** What a path leads to from each origin of this file. Empty when the compiler cannot tell. */
  resolve(resolver: Resolver, path: Expr): (Target | Problem)[] {
    const { site } = this.options;
    const text = literalText(path);
    if (!site || text === undefined) return [];
    return this.#dialect.origins(this.source.path).map((origin) => resolver(site.files, origin, text));
  }

  /** Notes a path of `#fsize` or `#flastmod` that cannot work. */
  checkPath(at: Builder, resolver: Resolver, path: Expr): void {
    const outcomes = this.resolve(leniently(resolver), path);
    if (outcomes.every((outcome) => 'code' in outcome) && outcomes[0]) this.note(at, outcomes[0]);
  }

  /** Notes a literal `sizefmt` that does not exist, and gives the expression back. */
  checkSizeFormat(at: Builder, format: Expr): Expr {
    const outcome = attempt(() => [sizeFormat(literalText(format) ?? 'bytes')]);
    if (outcome instanceof Fault) this.note(at, outcome.problem);
    return format;
  }

  /** Runs the lowering of the whole file. One that is past a limit becomes a module that fails its page. */
  lowerFile(lower: () => { body: Block; procedures?: readonly Procedure[] }): Lowered {
    const { source, options } = this;
    try {
      const { body, procedures } = lower();
      const module = mapBodies(moduleOf(source, body, procedures), (each) =>
        boundGrowth(each, options.limits.stringBytes),
      );
      return { module, findings: [...this.#findings.values()] };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const finding = error.findingIn(source);
      const at = new Builder(finding.span);
      return {
        module: moduleOf(source, [at.run(ssi.refuse, finding.message, finding.hint ?? '', at.place())]),
        findings: [finding],
      };
    }
  }
}

/** Runs a part of the lowering that gives up by throwing a `Fault`. */
export function attempt<Result extends object>(lower: () => Result): Result | Fault {
  try {
    return lower();
  } catch (error) {
    if (error instanceof Fault) return error;
    throw error;
  }
}

export function problemOnly(outcome: Target | Problem): Problem | undefined {
  return 'code' in outcome ? outcome : undefined;
}
