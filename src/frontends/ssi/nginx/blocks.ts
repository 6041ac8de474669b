import type { Block, Procedure } from '../../../ir/nodes.js';
import type { Source } from '../../../ir/source.js';
import type { Directive, Markup, Text } from '../ast.js';
import { Budget } from '../budget.js';
import type { Context } from '../context.js';
import { unclosed } from '../diagnostics.js';
import { isKnown } from './directives.js';

export type Item = Text | Markup;

const PART_OF_AN_OPENING = /<(!-{0,2})?$/;

/** The `#block`s of one file. nginx parses a block again when it is used, so each is lowered as a file of its own. */
export class Blocks {
  readonly #items: readonly Item[];
  readonly #context: Context;
  /** Blocks that open inside each other store the same directives, and each copy costs. */
  readonly #copies: Budget;
  readonly #names = new Map<Directive, string>();
  readonly #taken = new Set<string>();
  #indexes: ReadonlyMap<Item, number> | undefined;

  constructor(items: readonly Item[], context: Context) {
    this.#items = items;
    this.#context = context;
    this.#copies = new Budget(context.options.limits);
  }

  /** The name of the procedure that `lowerAll` will make for a block. */
  procedureOf(directive: Directive, name: string): string {
    const plain = `${name} block`;
    const own = this.#names.get(directive) ?? (this.#taken.has(plain) ? `${plain} ${this.#names.size + 1}` : plain);
    this.#names.set(directive, own);
    this.#taken.add(own);
    return own;
  }

  /** Lowering one block can ask for another, which the map's iterator then visits too. */
  lowerAll(lower: (items: readonly Item[]) => Block): Procedure[] {
    return Array.from(this.#names, ([directive, name]) =>
      this.#context.at(directive).procedure(name, lower(this.#storedBy(directive))),
    );
  }

  /** A block keeps only the directives that nginx knows. */
  #storedBy(block: Directive): Item[] {
    const indexes = (this.#indexes ??= new Map(this.#items.map((item, index) => [item, index])));
    const stored: Item[] = [];
    let hasCondition = false;
    for (let index = (indexes.get(block) ?? 0) + 1, item; (item = this.#items[index]); index++) {
      // Each of a block's texts is a buffer of its own, whose end is lost as that of a file is.
      if (item.kind === 'Text') stored.push(asLastText(item, this.#context.source));
      else this.#copies.countDirective(block);
      if (item.kind !== 'Directive' || !isKnown(item)) continue;
      const { name, attributes } = item;
      if (name === 'endblock' && attributes.length === 0) return stored;
      if (name !== 'endblock') stored.push(item);
      hasCondition ||= name === 'if';
      // An inner block that is certain to open takes all the rest.
      if (name === 'block' && !hasCondition && attributes.length === 1 && attributes[0]?.name === 'name') break;
    }
    this.#context.note(this.#context.at(block), unclosed('block', 'endblock'));
    return stored;
  }
}

/** nginx holds back what may be the start of a directive, and so loses it at the end of a file. */
export function asLastText(item: Text, { text }: Source): Text {
  const tail = text.slice(Math.max(item.start, item.end - '<!--'.length), item.end);
  return { ...item, end: item.end - (PART_OF_AN_OPENING.exec(tail)?.[0].length ?? 0) };
}
