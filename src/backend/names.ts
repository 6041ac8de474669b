const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function Function if implements import in Infinity instanceof interface let NaN new null package
  page private protected public return static super switch this throw true try typeof undefined var void while
  with yield`.split(/\s+/),
);
const PLAIN = /^[A-Za-z_]\w*$/;

/** Names for one thing, the best first. They may have several words, and signs. */
export type Wishes = readonly [string, ...string[]];

/** Gives each thing in one scope an identifier of its own, as close to its author's name as JavaScript allows. */
export class Names {
  readonly #byKey = new Map<string, string>();
  readonly #taken: Set<string>;
  /** The last number that was put after each wish. */
  readonly #numbers = new Map<string, number>();

  constructor(taken: Iterable<string> = []) {
    this.#taken = new Set(taken);
  }

  find(key: string): string | undefined {
    return this.#byKey.get(key);
  }

  /** The same key always gets the same identifier: the first of the wishes that is free. */
  of(key: string, ...wishes: Wishes): string {
    return this.choose(key, wishes);
  }

  /** The same, where some names that are free must also be avoided. */
  choose(key: string, wishes: Wishes, avoid?: (name: string) => boolean): string {
    const known = this.#byKey.get(key);
    if (known) return known;
    const isFree = (name: string): boolean => !this.#taken.has(name) && !RESERVED.has(name) && !avoid?.(name);
    const wish = wishes.find((each) => isFree(identifierFor(each)));
    const name = wish === undefined ? this.#numbered(identifierFor(wishes[0]), isFree) : identifierFor(wish);
    return this.fix(key, name);
  }

  /** For a name that cannot be any other. */
  fix(key: string, name: string): string {
    this.#byKey.set(key, name);
    this.#taken.add(name);
    return name;
  }

  #numbered(stem: string, isFree: (name: string) => boolean): string {
    let number = this.#numbers.get(stem) ?? 2;
    while (!isFree(`${stem}${number}`)) number++;
    this.#numbers.set(stem, number);
    return `${stem}${number}`;
  }
}

export function isIdentifier(name: string): boolean {
  return PLAIN.test(name);
}

/** The name under which a site's module exports something. Its importers must be able to tell it from the name alone. */
export function publicName(name: string): string {
  const identifier = identifierFor(name);
  return RESERVED.has(identifier) ? `${identifier}_` : identifier;
}

/** `newsItem`, for `news-item`. */
function identifierFor(words: string): string {
  if (PLAIN.test(words)) return words;
  const [first = 'template', ...rest] = words.match(/\w+/g) ?? [];
  const name = first + rest.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
  return /^\d/.test(name) ? `page${name}` : name;
}
