import type { Class } from '../scope/state.js';
import { Table, type Value, copyOf, textOf } from '../values/table.js';

/** The class `arg` of one call. Most functions only read it, so it stays the caller's list until more is asked of it. */
export class Arguments {
  readonly #tag: string | undefined;
  readonly #pairs: Value[];
  #variables: Class | undefined;

  /** Takes `pairs` as its own: names and values, in turn. Of two with one name, the later wins. */
  constructor(tag: string | undefined, pairs: Value[]) {
    this.#tag = tag;
    this.#pairs = pairs;
    for (let index = 1; index < pairs.length; index += 2)
      if (typeof pairs[index] !== 'string') pairs[index] = copyOf(pairs[index] ?? '');
  }

  get variables(): Class {
    if (this.#variables) return this.#variables;
    const pairs = this.#tag === undefined ? this.#pairs : ['tag', this.#tag, ...this.#pairs];
    this.#variables = new Map();
    for (let index = 0; index < pairs.length; index += 2) this.add(pairs[index] as string, pairs[index + 1] ?? '');
    return this.#variables;
  }

  has(name: string): boolean {
    return this.#variables ? this.#variables.has(name) : this.#find(name) !== undefined;
  }

  /** Of the default element. */
  text(name: string): string {
    return textOf((this.#variables ? this.#variables.get(name)?.table : this.#find(name)) ?? '');
  }

  add(name: string, value: Value): void {
    if (this.#variables)
      this.#variables.set(name, { table: typeof value === 'string' ? Table.of(value) : value.copy() });
    else this.#pairs.push(name, copyOf(value));
  }

  #find(name: string): Value | undefined {
    const pairs = this.#pairs;
    for (let index = pairs.length - 2; index >= 0; index -= 2) if (pairs[index] === name) return pairs[index + 1];
    return name === 'tag' ? this.#tag : undefined;
  }
}

/** @builtin state */
export function lacks(args: Arguments, name: string): boolean {
  return !args.has(name);
}

/**
 * The default of an argument that the call has left out.
 * @builtin acts
 */
export function supply(args: Arguments, name: string, value: Value): void {
  args.add(name, value);
}
