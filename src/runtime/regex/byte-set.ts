import { hex } from '../../text/bytes.js';

/** Bit N says whether byte N belongs. */
export type ByteSet = bigint;

export const NO_BYTES: ByteSet = 0n;
export const ALL_BYTES: ByteSet = /* @__PURE__ */ range(0, 255);

/** In the C locale. Each pair of characters is a range. */
const POSIX: Readonly<Record<string, string>> = {
  alnum: 'AZaz09',
  alpha: 'AZaz',
  ascii: '\0\x7f',
  blank: '  \t\t',
  cntrl: '\0\x1f\x7f\x7f',
  digit: '09',
  graph: '!~',
  lower: 'az',
  print: ' ~',
  punct: '!/:@[`{~',
  space: '\t\r  ',
  upper: 'AZ',
  word: 'AZaz09__',
  xdigit: '09AFaf',
};

/** By the letter that takes the set. Its capital takes the opposite: `\N` of a line feed, and `\C` of nothing. */
const ESCAPES: Readonly<Record<string, string>> = {
  c: '',
  d: '09',
  h: '\t\t  \xa0\xa0',
  n: '\n\n',
  s: '\t\r  ',
  v: '\n\r\x85\x85',
  w: 'AZaz09__',
};

const CONTROL_ESCAPES: Readonly<Record<string, string>> = { '\t': '\\t', '\n': '\\n', '\r': '\\r' };

export function range(from: number, to: number): ByteSet {
  return from > to ? 0n : (2n << BigInt(to)) - (1n << BigInt(from));
}

export function posixClass(name: string): ByteSet | undefined {
  return Object.hasOwn(POSIX, name) ? fromPairs(POSIX[name]) : undefined;
}

/** `\d`, `\W` and the like. */
export function escapeClass(letter: string): ByteSet {
  const set = fromPairs(ESCAPES[letter.toLowerCase()]);
  return letter < 'a' ? invert(set) : set;
}

export function union(sets: readonly ByteSet[]): ByteSet {
  return sets.reduce((all, set) => all | set, NO_BYTES);
}

export function invert(set: ByteSet): ByteSet {
  return set ^ ALL_BYTES;
}

export function overlap(one: ByteSet, other: ByteSet): boolean {
  return (one & other) !== NO_BYTES;
}

export function isOneByte(set: ByteSet): boolean {
  return set !== NO_BYTES && !overlap(set, set - 1n);
}

/** Adds the other case of each ASCII letter. The `i` flag would fold Latin-1 letters too, which PCRE does not. */
export function bothCases(set: ByteSet): ByteSet {
  return set | ((set & range(65, 90)) << 32n) | ((set & range(97, 122)) >> 32n);
}

/** The first and last byte of each run of members. */
export function rangesOf(set: ByteSet): [from: number, to: number][] {
  const digits = set.toString(2);
  return Array.from(digits.matchAll(/1+/g), ({ 0: ones, index }): [number, number] => {
    const to = digits.length - 1 - index;
    return [to - ones.length + 1, to];
  }).reverse();
}

/** A 1 at the index of each member, for a loop that must be fast. */
export function tableOf(set: ByteSet): Uint8Array {
  const table = new Uint8Array(256);
  for (const [from, to] of rangesOf(set)) table.fill(1, from, to + 1);
  return table;
}

/** `RegExp` source for one byte of the set. PCRE reads it alike, unless the set is empty or full. */
export function setSource(set: ByteSet): string {
  if (isOneByte(set)) return byteSource(set.toString(2).length - 1);
  const count = rangesOf(set).reduce((sum, [from, to]) => sum + to - from + 1, 0);
  return count > 128 ? `[^${membersSource(invert(set))}]` : `[${membersSource(set)}]`;
}

export function byteSource(code: number, special = /[$()*+./?[\\\]^{|}]/): string {
  const character = String.fromCharCode(code);
  if (code < 32 || code > 126) return CONTROL_ESCAPES[character] ?? `\\x${hex(character)}`;
  return special.test(character) ? `\\${character}` : character;
}

function membersSource(set: ByteSet): string {
  const member = (code: number): string => byteSource(code, /[-\\\]^]/);
  return rangesOf(set)
    .map(([from, to]) => (to === from ? member(from) : `${member(from)}${to > from + 1 ? '-' : ''}${member(to)}`))
    .join('');
}

function fromPairs(pairs = ''): ByteSet {
  let set = NO_BYTES;
  for (let index = 0; index < pairs.length; index += 2)
    set |= range(pairs.charCodeAt(index), pairs.charCodeAt(index + 1));
  return set;
}
