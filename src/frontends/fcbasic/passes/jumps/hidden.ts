import type { Builder } from '../../../../ir/builder.js';
import type { Block, Constant } from '../../../../ir/nodes.js';

/** The locals and labels that the pass adds to one procedure. A `#` keeps them apart from the author's. */
export class Hidden {
  readonly at: Builder;
  readonly #locals = new Map<string, Constant>();
  readonly #counts = new Map<string, number>();

  constructor(at: Builder) {
    this.at = at;
  }

  /** The same word gives the same local. */
  local(word: string, start?: Constant): string {
    this.#locals.set(`#${word}`, start);
    return `#${word}`;
  }

  /** A name that is new each time. */
  fresh(word: string): string {
    const count = (this.#counts.get(word) ?? 0) + 1;
    this.#counts.set(word, count);
    return count === 1 ? `#${word}` : `#${word} ${count}`;
  }

  declarations(used: ReadonlySet<string>): Block {
    return [...this.#locals]
      .filter(([name]) => used.has(name))
      .map(([name, start]) => this.at.declare(name, this.at.literal(start)));
  }
}
