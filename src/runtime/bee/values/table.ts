import { lowerAscii } from '../../../text/bytes.js';
import { plain } from '../../../text/marks.js';

/** Up to this many keys, a search of the list beats a map. Most variables have one. */
const MAX_UNINDEXED = 8;
const INTEGER = /^(0|-?[1-9]\d{0,14})$/;

const PLAIN_KEYS = [''];

export type Entry = readonly [key: string, value: string];
export type Value = string | Table;

/**
 * The one type of BEE: an ordered array of texts with text keys. A marked key is the same key as its plain form.
 * Arrays go by value, so a copy shares its lists until one side changes.
 */
export class Table {
  #keys: string[];
  #values: string[];
  #positions: Map<string, number> | undefined;
  /** The spelling of each key that came with marks. */
  #markedKeys: Map<string, string> | undefined;
  /** The next integer key, once something has asked for it. */
  #next: number | undefined;
  #bytes: number | undefined;
  #ignoresCase = false;
  /** The two maps go with the keys. */
  #sharesKeys = true;
  #sharesValues = false;

  /** Takes the values as its own, and never changes the list of keys. Those have no marks, and none comes twice. */
  constructor(keys: string[] = [], values: string[] = []) {
    this.#keys = keys;
    this.#values = values;
  }

  /** A plain variable, which has only the default element. */
  static of(value: string): Table {
    return new Table(PLAIN_KEYS, [value]);
  }

  static from(entries: Iterable<Entry>): Table {
    const table = new Table();
    for (const [key, value] of entries) table.set(key, value);
    return table;
  }

  /** Numbered from 0. */
  static list(values: readonly string[]): Table {
    return new Table(
      values.map((_, index) => String(index)),
      [...values],
    );
  }

  /** With the integer keys numbered again from 0, as PHP does when it joins or cuts arrays. */
  static renumbered(entries: Iterable<Entry>): Table {
    const table = new Table();
    for (const [key, value] of entries) {
      if (INTEGER.test(plain(key))) table.push(value);
      else table.set(key, value);
    }
    return table;
  }

  get size(): number {
    return this.#keys.length;
  }

  /** Whether its next change must first copy its elements. */
  get isShared(): boolean {
    return this.#sharesValues;
  }

  /** Of all its keys and values. */
  get bytes(): number {
    return (this.#bytes ??= lengthOf(this.#keys) + lengthOf(this.#values));
  }

  get(key: string): string | undefined {
    if (this.#keys[0] === key) return this.#values[0];
    const position = this.#find(key);
    return position < 0 ? undefined : this.#values[position];
  }

  keyAt(position: number): string | undefined {
    const key = this.#keys[position];
    return key === undefined ? undefined : (this.#markedKeys?.get(key) ?? key);
  }

  values(): readonly string[] {
    return this.#values;
  }

  keys(): string[] {
    return this.#keys.map((key) => this.#markedKeys?.get(key) ?? key);
  }

  entries(): Entry[] {
    return this.keys().map((key, position) => [key, this.#values[position] ?? '']);
  }

  set(spelling: string, value: string): void {
    const position = this.#find(spelling);
    this.#ownValues();
    if (this.#bytes !== undefined)
      this.#bytes += value.length + (position < 0 ? spelling.length : -(this.#values[position]?.length ?? 0));
    if (position >= 0) {
      this.#values[position] = value;
      return;
    }
    const key = plain(spelling);
    this.#ownKeys();
    if (key !== spelling) (this.#markedKeys ??= new Map()).set(key, spelling);
    if (this.#next !== undefined && INTEGER.test(key)) this.#next = Math.max(this.#next, Number(key) + 1);
    this.#positions?.set(key, this.size);
    this.#keys.push(key);
    this.#values.push(value);
  }

  /** Adds an element under the next integer key. */
  push(value: string): void {
    this.set(String((this.#next ??= nextInteger(this.#keys))), value);
  }

  /** Removes the first element, and numbers the integer keys again. */
  shift(): string | undefined {
    const [first] = this.#values;
    if (this.#markedKeys || !this.#keys.every((key, position) => key === String(position))) {
      this.replaceWith(Table.renumbered(this.entries().slice(1)));
    } else if (first !== undefined) {
      this.#ownKeys();
      this.#ownValues();
      this.#values.shift();
      this.#positions?.delete(this.#keys.at(-1) ?? '');
      this.#keys.pop();
      this.#bytes = undefined;
      this.#next = this.size;
    }
    return first;
  }

  /** Other keys stay as they are. */
  delete(spelling: string): void {
    const position = this.#find(spelling);
    if (position < 0) return;
    this.#ownKeys();
    this.#ownValues();
    const [key = ''] = this.#keys.splice(position, 1);
    const [value = ''] = this.#values.splice(position, 1);
    if (this.#bytes !== undefined) this.#bytes -= key.length + value.length;
    this.#markedKeys?.delete(key);
    this.#positions?.delete(key);
    if (position < this.size) this.#positions = undefined;
    // After the last of a list, the next key is plain to see.
    this.#next =
      this.#next === Number(key) + 1 && this.#keys.at(-1) === String(Number(key) - 1) && key !== '0'
        ? Number(key)
        : undefined;
  }

  /** From now on, a key also finds one that differs only in case. */
  ignoringCase(): this {
    this.#ignoresCase = true;
    return this;
  }

  copy(): Table {
    return new Table(this.#keys, this.#values).replaceWith(this);
  }

  /** Starts again, as if it were made with these. */
  refill(keys: string[], values: string[]): this {
    this.#keys = keys;
    this.#values = values;
    this.#positions = this.#markedKeys = this.#next = this.#bytes = undefined;
    this.#ignoresCase = this.#sharesValues = false;
    this.#sharesKeys = true;
    return this;
  }

  replaceWith(other: Table): this {
    this.#keys = other.#keys;
    this.#values = other.#values;
    this.#positions = other.#positions;
    this.#markedKeys = other.#markedKeys;
    this.#next = other.#next;
    this.#bytes = other.#bytes;
    this.#ignoresCase = other.#ignoresCase;
    this.#sharesKeys = this.#sharesValues = other.#sharesKeys = other.#sharesValues = true;
    return this;
  }

  #ownKeys(): void {
    if (!this.#sharesKeys) return;
    this.#keys = [...this.#keys];
    this.#markedKeys &&= new Map(this.#markedKeys);
    this.#positions = undefined;
    this.#sharesKeys = false;
  }

  #ownValues(): void {
    if (this.#sharesValues) this.#values = [...this.#values];
    this.#sharesValues = false;
  }

  /** Few keys have marks, so it first tries the one that it was given. */
  #find(spelling: string): number {
    const position = this.#findExactly(spelling);
    if (position >= 0) return position;
    const key = plain(spelling);
    const unmarked = key === spelling ? -1 : this.#findExactly(key);
    if (unmarked >= 0 || !this.#ignoresCase) return unmarked;
    const lower = lowerAscii(key);
    return this.#keys.findIndex((each) => each.length === lower.length && lowerAscii(each) === lower);
  }

  #findExactly(key: string): number {
    const keys = this.#keys;
    if (keys.length > MAX_UNINDEXED) return (this.#positions ??= indexOf(keys)).get(key) ?? -1;
    for (let position = 0; position < keys.length; position++) if (keys[position] === key) return position;
    return -1;
  }
}

/** One more than the highest integer among the texts, and at least 0. */
export function nextInteger(texts: readonly string[]): number {
  return texts.reduce((next, text) => (INTEGER.test(plain(text)) ? Math.max(next, Number(plain(text)) + 1) : next), 0);
}

/**
 * Where text is needed, an array gives its default element.
 * @builtin pure
 */
export function textOf(value: Value): string {
  return typeof value === 'string' ? value : (value.get('') ?? '');
}

/**
 * `#`: the length of a text, or the number of elements of an array.
 * @builtin pure
 */
export function sizeOf(value: Value): number {
  return typeof value === 'string' ? value.length : value.size;
}

/**
 * What a conversion of arrays gets: a text counts as an array of one.
 * @builtin pure
 */
export function asArray(value: Value): Table {
  return typeof value === 'string' ? Table.list([value]) : value;
}

/**
 * A value as it is now, for an argument that a later one may change.
 * @builtin state
 */
export function copyOf(value: Value): Value {
  return typeof value === 'string' ? value : value.copy();
}

/**
 * The nameless variable of `{=text}`.
 * @builtin pure
 */
export function temporary(text: string): Table {
  return Table.of(text);
}

/** `String.trim` would also take the byte A0, which ends many UTF-8 characters. */
export function trimSpace(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && isSpace(text.charCodeAt(start))) start++;
  while (end > start && isSpace(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

/** Marked or not. */
function isSpace(code: number): boolean {
  const byte = code & 0xff;
  return byte === 32 || byte === 0 || (byte >= 9 && byte <= 13);
}

function lengthOf(texts: readonly string[]): number {
  return texts.reduce((sum, { length }) => sum + length, 0);
}

function indexOf(keys: readonly string[]): Map<string, number> {
  const positions = new Map<string, number>();
  keys.forEach((key, position) => positions.set(key, position));
  return positions;
}
