import type { Codec } from '../../../text/codec.js';
import type { PageContext } from '../../core/page.js';
import * as exact from '../../fcbasic/index.js';
import type { Currency } from './currency.js';
import { NO_PLACE } from './limits.js';
import { toText } from './values.js';

/** What can be printed as it stands. */
export type Printable = string | number | Currency;

/** Somewhere to print. Each item after the first starts in the next zone, and a zone is 14 columns wide. */
export class Stream {
  readonly #name: Parameters<typeof exact.printList>[1];
  readonly #context: PageContext;
  readonly #codec: Codec;

  constructor(name: Parameters<typeof exact.printList>[1], context: PageContext, codec: Codec) {
    this.#name = name;
    this.#context = context;
    this.#codec = codec;
  }

  /** Prints a line. */
  print(...items: Printable[]): void {
    this.#send(items, '\n');
  }

  /** Prints, and stays on the line. */
  write(...items: Printable[]): void {
    this.#send(items, '');
  }

  #send(items: readonly Printable[], end: string): void {
    if (this.#name === 'Debug' && !exact.isDebugging(this.#context)) return;
    const texts = items.map((item) => this.#codec.encode(toText(item)));
    exact.printList(this.#context, this.#name, texts, end, NO_PLACE);
  }
}
