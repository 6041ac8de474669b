import type { Alternatives, Anchor, Backreference, ClassMember, Group, Item, Options, Repeat } from './ast.js';
import {
  type ByteSet,
  bothCases,
  byteSource,
  invert,
  matching,
  posixClass,
  range,
  setSource,
  union,
} from './byte-set.js';
import { parse } from './pcre.generated.js';

/** A PCRE pattern as a `RegExp` over byte text. */
export interface Translation {
  readonly regex: RegExp;
  readonly groupCount: number;
  /** The number of each named group. */
  readonly names: ReadonlyMap<string, number>;
  /** Whether `regex` needs groups of its own. If so, PCRE's group N is its named group `gN`. */
  readonly hasHelpers: boolean;
}

/** `isValid` tells a pattern that PCRE would take from one that it refuses too. */
export class PatternError extends Error {
  readonly isValid: boolean;

  constructor(message: string, isValid = false) {
    super(message);
    this.isValid = isValid;
  }
}

const MAX_REPEAT = 65_535;

const ESCAPES: Readonly<Record<string, RegExp>> = {
  c: /[^]/,
  d: /\d/,
  h: /[\t \xa0]/,
  s: /[\t-\r ]/,
  v: /[\n-\r\x85]/,
  w: /\w/,
};

/** `flags` are PCRE's option letters, and `D` for a `$` that matches only at the very end. */
export function translate(pattern: string, flags: string): Translation {
  const body = parsePattern(pattern);
  const items = itemsOf(body);
  const groups = items.filter((item): item is Group => item.kind === 'Group' && item.number !== undefined);
  const names = new Map(groups.flatMap(({ name, number = 0 }) => (name ? [[name, number] as const] : [])));
  const sharesNames = flags.includes('J') || items.some((item) => item.kind === 'Options' && item.on.includes('J'));
  if (!sharesNames && names.size < groups.filter(({ name }) => name).length)
    throw new PatternError('two groups have the same name');
  const hasHelpers = items.some(
    (item) => (item.kind === 'Group' && item.opener === '>') || (item.kind === 'Repeat' && item.mode === '+'),
  );

  // The flag is exact only if no byte outside ASCII is named, and reads better than a class for each letter.
  const leading = body[0]?.[0];
  const startsCaseless = flags.includes('i') || (leading?.kind === 'Options' && leading.on.includes('i'));
  const dropsCaseless = items.some((item) =>
    (item.kind === 'Group' ? item.options : item.kind === 'Options' ? item : undefined)?.off.includes('i'),
  );
  const usesFlag = startsCaseless && !dropsCaseless && !/[\x80-\xff]|\\([xo]|[23]\d\d)/.test(pattern);

  const source = new Writer(groups, names, hasHelpers, usesFlag).alternatives(body, flags);
  return { regex: new RegExp(source, usesFlag ? 'i' : ''), groupCount: groups.length, names, hasHelpers };
}

function parsePattern(pattern: string): Alternatives {
  try {
    return parse(pattern, { startRule: 'Pattern' });
  } catch (error) {
    const { expected, found, message } = error as { expected?: unknown; found?: string | null; message: string };
    throw new PatternError(
      expected ? (found ? `"${found}" cannot stand where it does` : 'it ends too early') : message,
    );
  }
}

function itemsOf(body: Alternatives): Item[] {
  return body.flat().flatMap((item) => {
    if (item.kind === 'Repeat') return [item, ...itemsOf([[item.item]])];
    return item.kind === 'Group' ? [item, ...itemsOf(item.body)] : [item];
  });
}

class Writer {
  readonly #groups: readonly Group[];
  readonly #names: ReadonlyMap<string, number>;
  readonly #namesGroups: boolean;
  readonly #usesCaseFlag: boolean;
  #helpers = 0;
  #isBehind = false;

  constructor(
    groups: readonly Group[],
    names: ReadonlyMap<string, number>,
    namesGroups: boolean,
    usesCaseFlag: boolean,
  ) {
    this.#groups = groups;
    this.#names = names;
    this.#namesGroups = namesGroups;
    this.#usesCaseFlag = usesCaseFlag;
  }

  /** An option holds to the end of its group, through later alternatives too. */
  alternatives(body: Alternatives, outerFlags: string): string {
    let flags = outerFlags;
    const write = (item: Item): string => {
      if (item.kind === 'Options') flags = withOptions(flags, item);
      return this.#item(item, flags);
    };
    return body.map((sequence) => sequence.map(write).join('')).join('|');
  }

  #item(item: Item, flags: string): string {
    switch (item.kind) {
      case 'Options':
        return '';
      case 'Byte':
        return flags.includes('i') && !this.#usesCaseFlag ? setSource(setOf(item, true)) : byteSource(item.code);
      case 'Dot':
        return flags.includes('s') ? '[^]' : '[^\\n]';
      case 'Escape':
        if ('dDwW'.includes(item.letter)) return `\\${item.letter}`;
        return item.letter === 'R' ? '(?:\\r\\n|(?!\\r\\n)[\\n-\\r\\x85])' : setSource(setOf(item, false));
      case 'Class': {
        const set = union(item.members.map((member) => setOf(member, flags.includes('i'))));
        return setSource(item.negated ? invert(set) : set);
      }
      case 'Anchor':
        return anchorSource(item, flags);
      case 'Group':
        return this.#group(item, item.options ? withOptions(flags, item.options) : flags);
      case 'Backreference': {
        const { number } = this.#target(item);
        return this.#namesGroups ? `\\k<g${number}>` : `(?:\\${number})`;
      }
      case 'Repeat':
        return this.#repeat(item, flags);
      case 'Unsupported':
        throw new PatternError(`it uses ${item.feature}`, true);
    }
  }

  #group({ opener, number, body }: Group, flags: string): string {
    const wasBehind = this.#isBehind;
    if (opener.startsWith('<')) for (const sequence of body) this.#width(sequence);
    if (/[=!]/.test(opener)) this.#isBehind = opener.startsWith('<');
    const inner = this.alternatives(body, flags);
    this.#isBehind = wasBehind;
    if (opener === '>') return this.#atomic(inner);
    if (opener !== '') return `(?${opener}${inner})`;
    return this.#namesGroups ? `(?<g${number}>${inner})` : `(${inner})`;
  }

  #repeat({ item, least, most, mode }: Repeat, flags: string): string {
    if (least > most || least > MAX_REPEAT || (most > MAX_REPEAT && most !== Infinity))
      throw new PatternError('a count is not valid');
    const bounds = `${least},${most === Infinity ? '' : most}`;
    const count = { '0,': '*', '1,': '+', '0,1': '?' }[bounds] ?? `{${least === most ? least : bounds}}`;
    const inner = this.#item(item, flags);
    const repeated = (item.kind === 'Group' && /[=!]/.test(item.opener) ? `(?:${inner})` : inner) + count;
    if (mode === '+') return this.#atomic(repeated);
    return (mode === '?') === flags.includes('U') ? repeated : `${repeated}?`;
  }

  /** A lookahead never gives back what it matched. A lookbehind has one length, so it has nothing to give back. */
  #atomic(inner: string): string {
    const name = `a${++this.#helpers}`;
    return this.#isBehind ? `(?:${inner})` : `(?:(?=(?<${name}>${inner}))\\k<${name}>)`;
  }

  #target({ to }: Backreference): Group {
    const group = this.#groups[(typeof to === 'number' ? to : (this.#names.get(to) ?? 0)) - 1];
    if (!group) throw new PatternError(`there is no group ${to}`);
    return group;
  }

  /** PCRE refuses a lookbehind whose alternatives do not each have one length. */
  #width(sequence: readonly Item[], enclosing: readonly Group[] = []): number {
    const widthOf = (item: Item): number => {
      if (item.kind === 'Backreference') return widthOf(this.#target(item));
      if (item.kind === 'Repeat') return item.least === item.most ? item.least * widthOf(item.item) : Number.NaN;
      if (item.kind === 'Escape' && item.letter === 'R') return Number.NaN;
      if (item.kind !== 'Group') return item.kind === 'Anchor' || item.kind === 'Options' ? 0 : 1;
      if (/[=!]/.test(item.opener)) return 0;
      if (enclosing.includes(item)) return Number.NaN;
      const [first = 0, ...others] = item.body.map((inner) => this.#width(inner, [...enclosing, item]));
      return others.every((other) => other === first) ? first : Number.NaN;
    };
    const width = sequence.reduce((sum, item) => sum + widthOf(item), 0);
    if (Number.isNaN(width)) throw new PatternError('a lookbehind has no fixed length');
    return width;
  }
}

function withOptions(flags: string, { on, off }: Options): string {
  return (flags + on).replace(/./g, (letter) => (off.includes(letter) ? '' : letter));
}

function anchorSource({ mark }: Anchor, flags: string): string {
  const beforeLastLineFeed = '(?=\\n?$)';
  const isMultiline = flags.includes('m');
  const sources = {
    '^': isMultiline ? '(?:^|(?<=\\n)(?!$))' : '^',
    $: isMultiline ? '(?=\\n|$)' : flags.includes('D') ? '$' : beforeLastLineFeed,
    A: '^',
    G: '^',
    z: '$',
    Z: beforeLastLineFeed,
    b: '\\b',
    B: '\\B',
    '<': '\\b(?=\\w)',
    '>': '\\b(?<=\\w)',
  };
  return sources[mark];
}

function setOf(member: ClassMember, isCaseless: boolean): ByteSet {
  const fold = (set: ByteSet): ByteSet => (isCaseless ? bothCases(set) : set);
  switch (member.kind) {
    case 'Byte':
      return fold(range(member.code, member.code));
    case 'Range':
      return fold(range(member.from, member.to));
    case 'Escape': {
      // `\N` is the opposite of a line feed, and `\C` of nothing.
      const set = matching(ESCAPES[member.letter.toLowerCase()] ?? /\n/);
      return /[DHNSVW]/.test(member.letter) ? invert(set) : set;
    }
    case 'Posix': {
      const set = posixClass(member.name);
      if (!set) throw new PatternError(`there is no class [:${member.name}:]`);
      return member.negated ? invert(fold(set)) : fold(set);
    }
    case 'Unsupported':
      throw new PatternError(`it uses ${member.feature}`, true);
  }
}
