import type { Builder } from '../../../ir/builder.js';
import type { Finding, Problem } from '../../../ir/finding.js';
import type { Block, Procedure } from '../../../ir/nodes.js';
import type { Source } from '../../../ir/source.js';
import { plain } from '../../../text/marks.js';
import type { LowerOptions } from '../../frontend.js';
import { suggest } from '../../suggest.js';
import type { Attribute, Command, Range } from '../syntax/ast.js';
import { Budget } from './budget.js';
import { readingOf } from '../syntax/charset.js';
import { syntaxError, unknownAttribute } from '../diagnostics.js';
import type { Inventory } from '../inventory.js';

/** Each is a search of all the site's functions. */
const MAX_SUGGESTIONS = 50;

/** What `break` and `continue` can act on. A blank label is the JavaScript loop itself. */
export interface Enclosing {
  readonly breakLabel: string;
  /** Absent for a switch. */
  readonly continueLabel?: string;
  /** What ends a loop, which a `return` must do too. */
  readonly after?: Block;
}

/** The lowering of one file. */
export class Context {
  readonly source: Source;
  readonly options: LowerOptions;
  readonly inventory: Inventory;
  readonly budget: Budget;
  readonly findings: Finding[] = [];
  readonly procedures = new Map<string, Procedure>();
  /** Whether the file needs the evaluator and all the conversions. */
  needsMacros = false;
  /** Whether it can put a brace, or a bar, into a variable. */
  readonly stores = { brace: false, bar: false };
  /** In the present procedure, innermost last. */
  enclosing: Enclosing[] = [];
  /** Where the lowering has got to. */
  offset = 0;
  #hasDoubleBytes: boolean | undefined;
  #locals = new Set<string>();
  #suggestions = 0;

  constructor(source: Source, options: LowerOptions, inventory: Inventory) {
    this.source = source;
    this.options = options;
    this.inventory = inventory;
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

  /** Another file may yet supply the name at run time, so it is only a warning here. */
  warnOfUnknown(at: Builder, problem: Problem, name: string, known: Iterable<string>, otherwise: string): void {
    const hint =
      this.#suggestions++ < MAX_SUGGESTIONS ? suggest(name, [...known, ...this.inventory.functions.keys()]) : undefined;
    this.note(at, { ...problem, severity: 'warning', hint: hint ?? otherwise });
  }

  /** Notes source text that can reach a variable, and from there be expanded or become part of a reference. */
  mayStore(text: string): void {
    this.stores.brace ||= text.includes('{');
    this.stores.bar ||= text.includes('|');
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
