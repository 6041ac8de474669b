// A redirect or a rewrite in a form that every host's writer can read.
import { ALL_BYTES, type ByteSet, byteSource, invert, range, setSource } from '../../../runtime/regex/byte-set.js';
import { escapePath } from '../../../server/gate/redirects.js';
import type { Place } from '../../../server/gate/rules.js';

export interface Route {
  readonly from: Shape;
  /** A URL or a path, already encoded. A number stands for what that wildcard took, counted from 1. A refusal has none. */
  readonly to?: readonly (string | number)[];
  /** 200 sends the file at `to` in place of a redirect. */
  readonly status: number;
  readonly ignoresCase?: boolean;
  /** The rule that it comes from. One that the export itself needs has none. */
  readonly at?: Place;
  /** The addresses of exported files that it matches, and must leave alone. */
  readonly spared?: readonly string[];
  /** Whether it is meant to take the place of the file that the host would send. */
  readonly isForced?: boolean;
}

/** A set of paths. Its text is decoded byte text, and it starts with a slash. */
export type Shape = readonly (string | Wildcard)[];

export interface Wildcard {
  readonly set: ByteSet;
  readonly least: number;
  readonly most: number;
  readonly isLazy: boolean;
}

export const ANYTHING: Wildcard = { set: ALL_BYTES, least: 0, most: Infinity, isLazy: false };

const [LINE_FEED, SLASH] = [range(10, 10), range(47, 47)];
const matchers = new WeakMap<Shape, RegExp>();

/** Whether it takes any text, slashes included. */
export function isSplat({ set, least, most }: Wildcard): boolean {
  return (set | LINE_FEED) === ALL_BYTES && least <= 1 && most === Infinity;
}

/** Whether it takes any one name. */
export function isSegment({ set, least, most }: Wildcard): boolean {
  return set === invert(SLASH) && least === 1 && most === Infinity;
}

export function wildcardsOf(shape: Shape): Wildcard[] {
  return shape.filter((piece) => typeof piece !== 'string');
}

/** The fixed text at one place of a shape or of a target. Empty where a wildcard stands. */
export function textAt(pieces: readonly unknown[], index: number): string {
  const piece = pieces[index];
  return typeof piece === 'string' ? piece : '';
}

/** The one path that a route is for, if it has no wildcard. */
export function pathOf({ from }: Route): string | undefined {
  return from.length === 1 && typeof from[0] === 'string' ? from[0] : undefined;
}

export function isRedirect({ status }: Pick<Route, 'status'>): boolean {
  return status >= 300 && status < 400;
}

/** What each wildcard takes of a path. Nothing, if the path does not fit. */
export function match({ from, ignoresCase }: Route, path: string): string[] | undefined {
  const matcher = matchers.get(from) ?? new RegExp(`^${regexOf(from)}$`, ignoresCase ? 'si' : 's');
  matchers.set(from, matcher);
  return matcher.exec(path)?.slice(1);
}

/** The target, given how to write each wildcard's text and the fixed text. */
export function targetOf(
  { to = [] }: Route,
  wildcard: (number: number) => string,
  text = (fixed: string): string => fixed,
): string {
  return to.map((piece) => (typeof piece === 'string' ? text(piece) : wildcard(piece))).join('');
}

export function targetFor(route: Route, taken: readonly string[]): string {
  return targetOf(route, (number) => escapePath(taken[number - 1] ?? ''));
}

/** As a regular expression without anchors, in which each wildcard is a group. */
export function regexOf(shape: Shape): string {
  const literal = (text: string): string =>
    text.replace(/[^]/g, (byte) => byteSource(byte.charCodeAt(0), /[$()*+.?[\\\]^{|}]/));
  return shape.map((piece) => (typeof piece === 'string' ? literal(piece) : groupOf(piece))).join('');
}

export function groupOf({ set, least, most, isLazy }: Wildcard): string {
  const bounds = `${least},${most === Infinity ? '' : most}`;
  const count = { '0,': '*', '1,': '+', '1,1': '' }[bounds] ?? `{${bounds}}`;
  return `(${(set | LINE_FEED) === ALL_BYTES ? '.' : setSource(set)}${count}${isLazy && count ? '?' : ''})`;
}
