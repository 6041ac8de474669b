const RESERVED = `arguments await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function Function if implements import in Infinity instanceof interface let link NaN new null package
  page private protected public require return static super switch this throw true try typeof undefined var void while
  with yield`.split(/\s+/);

/** Gives each thing in a module an identifier of its own, as close to its author's name as JavaScript allows. */
export class Names {
  readonly #byKey = new Map<string, string>();
  readonly #taken = new Set(RESERVED);

  /** The same key always gets the same identifier: the first of the wishes that is free. */
  of(key: string, ...wishes: readonly [string, ...string[]]): string {
    const known = this.#byKey.get(key);
    if (known) return known;
    const candidates = wishes.map(identifierFor);
    let name = candidates.find((candidate) => !this.#taken.has(candidate));
    for (let number = 2; !name || this.#taken.has(name); number++) name = `${candidates[0]}${number}`;
    this.#byKey.set(key, name);
    this.#taken.add(name);
    return name;
  }
}

/** `newsItem`, for `news-item`. */
function identifierFor(words: string): string {
  const [first = 'template', ...rest] = words.match(/\w+/g) ?? [];
  const name = first + rest.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
  return /^\d/.test(name) ? `page${name}` : name;
}
