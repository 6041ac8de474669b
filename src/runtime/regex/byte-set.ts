import { hex } from '../bytes.js';

/** For each of the 256 bytes, whether it belongs. */
export type ByteSet = readonly boolean[];

const ALL = Array.from({ length: 256 }, (_, code) => String.fromCharCode(code));

/** In the C locale. */
const POSIX: Readonly<Record<string, RegExp>> = {
  alnum: /[A-Za-z\d]/,
  alpha: /[A-Za-z]/,
  ascii: /[\0-\x7f]/,
  blank: /[ \t]/,
  cntrl: /[\0-\x1f\x7f]/,
  digit: /\d/,
  graph: /[!-~]/,
  lower: /[a-z]/,
  print: /[ -~]/,
  punct: /[!-/:-@[-`{-~]/,
  space: /[\t-\r ]/,
  upper: /[A-Z]/,
  word: /\w/,
  xdigit: /[\dA-Fa-f]/,
};

const CONTROL_ESCAPES: Readonly<Record<string, string>> = { '\t': '\\t', '\n': '\\n', '\r': '\\r' };

export function matching(pattern: RegExp): ByteSet {
  return ALL.map((character) => pattern.test(character));
}

export function range(from: number, to: number): ByteSet {
  return ALL.map((_, code) => code >= from && code <= to);
}

export function posixClass(name: string): ByteSet | undefined {
  const pattern = Object.hasOwn(POSIX, name) ? POSIX[name] : undefined;
  return pattern && matching(pattern);
}

export function union(sets: readonly ByteSet[]): ByteSet {
  return ALL.map((_, code) => sets.some((set) => set[code]));
}

export function invert(set: ByteSet): ByteSet {
  return set.map((belongs) => !belongs);
}

/** Adds the other case of each ASCII letter. The `i` flag would fold Latin-1 letters too, which PCRE does not. */
export function bothCases(set: ByteSet): ByteSet {
  return ALL.map((character, code) => Boolean(set[code] || (/[A-Za-z]/.test(character) && set[code ^ 32])));
}

/** `RegExp` source for one byte of the set. */
export function setSource(set: ByteSet): string {
  const count = set.filter(Boolean).length;
  if (count === 1) return byteSource(set.indexOf(true));
  return count > 128 ? `[^${rangesOf(invert(set))}]` : `[${rangesOf(set)}]`;
}

export function byteSource(code: number, special = /[$()*+./?[\\\]^{|}]/): string {
  const character = String.fromCharCode(code);
  if (code < 32 || code > 126) return CONTROL_ESCAPES[character] ?? `\\x${hex(character)}`;
  return special.test(character) ? `\\${character}` : character;
}

function rangesOf(set: ByteSet): string {
  const member = (code: number): string => byteSource(code, /[-\\\]^]/);
  let source = '';
  for (let from = set.indexOf(true); from >= 0;) {
    let to = from;
    while (set[to + 1]) to++;
    source += to === from ? member(from) : `${member(from)}${to > from + 1 ? '-' : ''}${member(to)}`;
    from = set.indexOf(true, to + 1);
  }
  return source;
}
