import { lowerAscii } from '../../text/bytes.js';
import type { Seen } from './evidence.js';
import type { Scalar } from './tree.js';

/** Liquid's own words, those of a site generator's data, and those that the translation uses. */
const RESERVED = new Set(
  `and or not contains nil null true false empty blank size first last forloop block include with
  content page layout permalink date tags collections pagination pkg eleventy constructor __proto__
  now charset bom error_text date_format size_format`.split(/\s+/),
);

/** Why a variable has a value before a page starts. */
export type Source = 'server' | 'setting' | 'errorText' | 'frozen';

export interface Given {
  readonly source: Source;
  /** For every page that has no value of its own. */
  usual?: Scalar;
  readonly byPage: Map<string, Scalar>;
}

/** The variables of all the templates of a site. Liquid has one scope for them, which includes share. */
export class SiteVariables {
  readonly given = new Map<string, Given>();
  /** The paths whose size, and those whose time, a page prints. */
  readonly files = { file_size: new Set<string>(), file_date: new Set<string>() };
  readonly #names = new Map<string, string>();
  readonly #taken = new Set<string>();

  /** The first spelling of a page variable stands for all. */
  ofPage(written: string): string {
    return this.#named(`page ${lowerAscii(written)}`, written);
  }

  /** A name that is no page variable's. The same wish gives the same name. */
  own(wish: string): string {
    return this.#named(`own ${wish}`, wish);
  }

  fresh(wish: string): string {
    return this.#named(`fresh ${this.#names.size}`, wish);
  }

  give(name: string, source: Source, seen: Seen<Scalar> = new Map()): Given {
    const given = this.given.get(name) ?? { source, byPage: new Map<string, Scalar>() };
    this.given.set(name, given);
    for (const [page, [value]] of seen) if (!given.byPage.has(page)) given.byPage.set(page, value);
    return given;
  }

  /** One variable for each text that the old server printed for a fault. */
  ofErrorText(text: string | undefined): string {
    const known = [...this.given].filter(([, { source }]) => source === 'errorText');
    const [name = known.length === 0 ? 'error_text' : this.fresh('error_text_2')] =
      known.find(([, { usual }]) => text === undefined || (usual ?? text) === text) ?? [];
    this.give(name, 'errorText').usual ??= text;
    return name;
  }

  #named(key: string, wish: string): string {
    const known = this.#names.get(key);
    if (known !== undefined) return known;
    const word = wish.replace(/\W/g, '_').replace(/^(?=\d|$)/, 'v');
    const stem = RESERVED.has(word) || word.startsWith('eleventy') ? `my_${word}` : word;
    let name = stem;
    for (let number = 2; this.#taken.has(lowerAscii(name)); number++) name = `${stem}_${number}`;
    this.#names.set(key, name);
    this.#taken.add(lowerAscii(name));
    return name;
  }
}
