import type { Problem } from '../../../ir/finding.js';
import type { Expr } from '../../../ir/nodes.js';
import { type Span, placeOf } from '../../../ir/source.js';
import type { Name } from '../syntax/ast.js';
import { circularDefinition, duplicateName } from '../diagnostics.js';
import type { Type } from './types.js';

export interface Variable {
  readonly kind: 'variable';
  /** As it was declared. */
  readonly name: string;
  /** Its name in the IR. */
  readonly id: string;
  readonly type: Type;
  /** A `reference` is a `ByRef` parameter that holds `{ value }`. */
  readonly storage: 'local' | 'reference' | 'global';
  readonly isConstant?: boolean;
  readonly numeral?: string;
  /** How a constant is read whose declaration may not have run. */
  readonly read?: (span: Span) => Expr;
}

export interface Callable {
  readonly kind: 'procedure';
  readonly name: string;
  readonly parameters: readonly (Variable & { readonly isByRef: boolean })[];
  readonly returns: Type;
  readonly span: Span;
}

/** `spoilt` follows an error in a declaration. */
export type Meaning = Variable | Callable | { readonly kind: 'spoilt' };

interface Entry<Item> {
  readonly name: Name;
  define: (() => Item) | undefined;
  item?: Item;
}

interface Owner {
  readonly report: (span: Span, problem: Problem) => void;
  define<Item>(span: Span, work: () => Item): Item;
}

/** The names of one scope. Each is defined at its first use, so that at module level their order does not matter. */
export class Table<Item> {
  readonly #entries = new Map<string, Entry<Item>>();
  readonly #owner: Owner;
  readonly #afterError: Item;

  constructor(owner: Owner, afterError: Item) {
    this.#owner = owner;
    this.#afterError = afterError;
  }

  /** False, if the name is taken. */
  declare(name: Name, define: () => Item): boolean {
    const first = this.#entries.get(name.key);
    if (first) this.#owner.report(name.span, duplicateName(name.text, whereIs(first.name.span)));
    else this.#entries.set(name.key, { name, define });
    return !first;
  }

  find({ key, text, span }: Name): Item | undefined {
    const entry = this.#entries.get(key);
    if (!entry || entry.item) return entry?.item;
    const { define } = entry;
    entry.define = undefined;
    if (define) return (entry.item = this.#owner.define(span, define));
    this.#owner.report(span, circularDefinition(text));
    return this.#afterError;
  }

  has(key: string): boolean {
    return this.#entries.has(key);
  }

  /** Defines what nothing has used. */
  all(): Item[] {
    return Array.from(this.#entries.values(), ({ name }) => this.find(name) ?? this.#afterError);
  }

  names(): string[] {
    return Array.from(this.#entries.values(), ({ name }) => name.text);
  }
}

export function whereIs(span: Span): string {
  return `${span.source.path.slice(1)}:${placeOf(span)}`;
}
