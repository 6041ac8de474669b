const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function Function if implements import in Infinity instanceof interface let link NaN new null package
  page private protected public require return static super switch this throw true try typeof undefined var void while
  with yield`.split(/\s+/),
);
const PLAIN = /^[A-Za-z_]\w*$/;

/** Gives each thing in a module an identifier of its own, as close to its author's name as JavaScript allows. */
export class Names {
  readonly #byKey = new Map<string, string>();
  readonly #taken = new Set<string>();
  /** The last number that was put after each wish. */
  readonly #numbers = new Map<string, number>();

  find(key: string): string | undefined {
    return this.#byKey.get(key);
  }

  /** The same key always gets the same identifier: the first of the wishes that is free. */
  of(key: string, ...wishes: readonly [string, ...string[]]): string {
    const known = this.#byKey.get(key);
    if (known) return known;
    const wish = wishes.find((each) => this.#isFree(identifierFor(each)));
    const name = wish === undefined ? this.#numbered(identifierFor(wishes[0])) : identifierFor(wish);
    this.#byKey.set(key, name);
    this.#taken.add(name);
    return name;
  }

  #isFree(name: string): boolean {
    return !this.#taken.has(name) && !RESERVED.has(name);
  }

  #numbered(stem: string): string {
    let number = this.#numbers.get(stem) ?? 2;
    while (!this.#isFree(`${stem}${number}`)) number++;
    this.#numbers.set(stem, number);
    return `${stem}${number}`;
  }
}

/** `newsItem`, for `news-item`. */
function identifierFor(words: string): string {
  if (PLAIN.test(words)) return words;
  const [first = 'template', ...rest] = words.match(/\w+/g) ?? [];
  const name = first + rest.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
  return /^\d/.test(name) ? `page${name}` : name;
}
