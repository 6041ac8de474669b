import type { Unit } from '../../../../ir/program.js';
import { INTEGER, type Kind } from './kinds.js';
import type { ObjectClass } from './objects.js';

/** How plain code holds a value. A `flag` is a truth that stands for 1 or 0. */
export type Holding = 'text' | 'number' | 'flag' | 'trusted' | 'dict' | 'matrix' | 'object';

/** What becomes one local, parameter or field. */
export class Slot {
  readonly id: string;
  /** The function that has one for each call. Nothing, for one of the page or of a class. */
  readonly owner: Unit | undefined;
  /** What it would like to be called. */
  readonly words: string;
  readonly shape: 'text' | 'dict' | 'matrix' | 'object';
  objectClass: ObjectClass | undefined;
  /** Of its text, or of its elements. */
  kind: Kind = 0;
  keys: Kind = 0;
  /** Whether a page asks if it is set. */
  isTested = false;
  /** Whether it is a string even if it always holds a number, as the variable of a loop over an array is. */
  isString = false;
  /** Whether it holds a part of a statement, with a visitor's text in it. */
  isTrusted = false;

  constructor(id: string, owner: Unit | undefined, words: string, shape: Slot['shape']) {
    this.id = id;
    this.owner = owner;
    this.words = words;
    this.shape = shape;
  }

  get holding(): Holding {
    if (this.shape !== 'text') return this.shape;
    return this.isTrusted ? 'trusted' : this.kind === INTEGER && !this.isTested && !this.isString ? 'number' : 'text';
  }

  get isOptional(): boolean {
    return this.shape === 'text' && this.isTested;
  }
}

/** A variable as BEE sees it. It becomes one array, or if its keys are all written out, one text for each. */
export class Variable {
  readonly id: string;
  readonly owner: Unit | undefined;
  readonly words: string;
  readonly keys = new Set<string>();
  /** Whether it is passed or returned as one value, and so cannot be split. */
  isWhole = false;
  isTested = false;
  #needsArray = false;
  /** Those to and from which it is copied whole. They all have one shape. */
  #family: Variable[] = [this];
  #slots: Map<string, Slot> | undefined;

  constructor(id: string, owner: Unit | undefined, words: string) {
    this.id = id;
    this.owner = owner;
    this.words = words;
  }

  get isArray(): boolean {
    const hasKeys = (each: Variable): boolean => [...each.keys].some((key) => key !== '');
    const isCopied = this.#family.length > 1;
    return this.#family.some(
      (each) => each.#needsArray || (hasKeys(each) && (isCopied || each.isWhole || each.isTested)),
    );
  }

  /** By key, or for an array under the blank one. Ask only when all its uses are known. */
  get slots(): ReadonlyMap<string, Slot> {
    const { id, owner, words, isArray } = this;
    const keys = isArray || this.keys.size === 0 ? [''] : [...this.keys];
    return (this.#slots ??= new Map(
      keys.map((key) => [key, new Slot(`${id}:${key}`, owner, `${words} ${key}`, isArray ? 'dict' : 'text')]),
    ));
  }

  needArray(): void {
    this.#needsArray = true;
  }

  shareShapeWith(other: Variable): void {
    for (const each of [this, other]) each.keys.add('');
    const family = [...new Set([...this.#family, ...other.#family])];
    for (const each of family) each.#family = family;
  }
}
