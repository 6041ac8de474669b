import type { Slot } from '../model/slots.js';

/** Neither a local nor a function can have one of these names. */
const RESERVED = new Set(
  'arguments await break case catch class const constructor continue debugger default delete do else enum eval export extends false finally for function if implements import in instanceof interface let new null package page private protected public return static super switch this throw true try typeof undefined var void while with yield'.split(
    ' ',
  ),
);

/** `clubName`, for `club name`. The author's own spelling of a single word stays. */
export function nameFrom(words: string, ending = 'Value'): string {
  const name = (words.match(/[A-Za-z0-9_]+/g) ?? ['value'])
    .map((word, index) => (index > 0 ? capitalised(word) : word))
    .join('');
  return RESERVED.has(name) ? name + ending : /^\d/.test(name) ? `n${name}` : name;
}

export function fieldNameOf({ words }: Slot): string {
  return nameFrom(words);
}

export function functionNameOf(name: string): string {
  return /^(form|charset|serve)$/.test(name) ? `${name}Of` : nameFrom(name, 'Of');
}

export function classNameOf(name: string): string {
  return capitalised(nameFrom(name.replaceAll('_', ' '), ''));
}

/** Gives each thing a name of its own, which is the one that it wishes for if that is free. */
export class Names<Thing> {
  readonly #names = new Map<Thing, string>();
  readonly #taken: Set<string>;
  readonly #spare = new Map<string, string[]>();

  constructor(taken: Iterable<string> = []) {
    this.#taken = new Set(taken);
  }

  of(thing: Thing, words: string): string {
    const known = this.#names.get(thing);
    if (known !== undefined) return known;
    const wish = nameFrom(words);
    let name = wish;
    for (let count = 2; this.#taken.has(name); count++) name = wish + count;
    this.#taken.add(name);
    this.#names.set(thing, name);
    return name;
  }

  /** The same for the variable of a loop, which can have the name of one whose loop has ended. */
  ofLoop(thing: Thing, words: string): string {
    const spare = this.#names.has(thing) ? undefined : this.#spare.get(words)?.pop();
    if (spare !== undefined) this.#names.set(thing, spare);
    return this.of(thing, words);
  }

  endLoop(thing: Thing, words: string): void {
    this.#spare.set(words, [...(this.#spare.get(words) ?? []), this.of(thing, words)]);
  }
}

function capitalised(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}
