import type { Builder } from '../../../ir/builder.js';
import type { Finding, Problem } from '../../../ir/finding.js';
import type { Block, Procedure } from '../../../ir/nodes.js';
import type { Source } from '../../../ir/source.js';
import { plain } from '../../../text/marks.js';
import type { LowerOptions } from '../../frontend.js';
import type { Attribute, Command, Range } from '../syntax/ast.js';
import { readingOf } from '../syntax/charset.js';
import { Budget } from './budget.js';
import { syntaxError, unknownAttribute } from '../diagnostics.js';

/** What the rest of a site changes about the meaning of a file. Most sites have none of either. */
export interface Overrides {
  /** The built-in conversions that the site defines again. */
  readonly conversions: ReadonlySet<string>;
  /** The arguments that some function takes unexpanded. */
  readonly verbatim: ReadonlySet<string>;
}

/** What `break` and `continue` can act on. A blank label is the loop or the switch itself. */
export interface Enclosing {
  readonly breakLabel: string;
  /** Absent for a switch. */
  readonly continueLabel?: string;
}

/** The lowering of one file. */
export class Context {
  readonly source: Source;
  readonly options: LowerOptions;
  readonly overrides: Overrides;
  readonly budget: Budget;
  readonly findings: Finding[] = [];
  readonly procedures = new Map<string, Procedure>();
  /** The prefixes of the addresses for which the file answers. */
  readonly virtualPaths: string[] = [];
  /** In the present procedure, innermost last. */
  enclosing: Enclosing[] = [];
  /** Where the lowering has got to. */
  offset = 0;
  #hasDoubleBytes: boolean | undefined;
  #locals = new Set<string>();

  constructor(source: Source, options: LowerOptions, overrides: Overrides) {
    this.source = source;
    this.options = options;
    this.overrides = overrides;
    this.budget = new Budget(options.limits.memoryBytes);
  }

  get hasDoubleBytes(): boolean {
    const { path, text } = this.source;
    return (this.#hasDoubleBytes ??= readingOf(path, text, this.options.site).characters !== undefined);
  }

  at({ start, end }: Range): Builder {
    const { length } = this.source.text;
    this.offset = Math.min(start, length);
    return this.budget.builderAt(this.source.span(this.offset, Math.min(end, length)));
  }

  note({ span }: Builder, problem: Problem): void {
    this.budget.countPiece(span);
    this.findings.push({ ...problem, message: plain(problem.message), span });
  }

  fail(range: Range, reason: string): Block {
    this.note(this.at(range), syntaxError(reason));
    return [];
  }

  /** A local of the present procedure. */
  local(name: string): string {
    this.#locals.add(name);
    return name;
  }

  /** Lowers the body of a procedure, which has locals and loops of its own. */
  body(at: Builder, lower: () => Block): Block {
    const [locals, enclosing] = [this.#locals, this.enclosing];
    [this.#locals, this.enclosing] = [new Set(), []];
    const statements = lower();
    const declarations = Array.from(this.#locals, (name) => at.declare(name, undefined));
    [this.#locals, this.enclosing] = [locals, enclosing];
    return [...declarations, ...statements];
  }

  /** A built-in command's attributes, by name. The value with no name is under the command's own. */
  attributesOf(
    { name: command, attributes }: Command,
    ...others: readonly string[]
  ): Partial<Record<string, Attribute>> {
    const known = [command, ...others];
    const byName: Partial<Record<string, Attribute>> = {};
    for (const attribute of attributes) {
      const name = attribute.name || command;
      if (known.includes(name)) byName[name] = attribute;
      else this.note(this.at(attribute), unknownAttribute(command, name, known));
    }
    return byName;
  }
}
