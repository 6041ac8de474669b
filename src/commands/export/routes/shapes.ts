// From a rule's pattern to the shapes of the paths that it matches, and from a shape to sample paths.
import { type ByteSet, isOneByte, overlap, range, rangesOf } from '../../../runtime/regex/byte-set.js';
import { readPattern } from '../../../runtime/regex/read.js';
import type { Node } from '../../../runtime/regex/tree.js';
import { ANYTHING, type Shape, type Wildcard, isSplat } from './route.js';

const START = Symbol('start');
const END = Symbol('end');
type Piece = Shape[number] | typeof START | typeof END;

/** A pattern with more alternatives than this is not written out. */
const MAX_SHAPES = 64;
const SAMPLE_LENGTH = 7;
const SAMPLE_BYTES = 'qzxjkvwQZXJKVW9876543210abcdefghilmnoprstuyABCDEFGHILMNOPRSTUY_-'.split('');

/** `folder` is where the pattern starts to see the path. Nothing, if wildcards cannot stand for the pattern. */
export function shapesOf(pattern: string, folder = ''): Shape[] | undefined {
  const alternatives = expand(readPattern(pattern, '').root);
  if (!alternatives || alternatives.some((pieces) => pieces.indexOf(START) > 0 || pieces.slice(0, -1).includes(END)))
    return undefined;
  return alternatives.flatMap((pieces) => {
    const inner = pieces.filter((piece) => typeof piece !== 'symbol');
    const ends = (anchor: symbol, edge: Piece | undefined, wildcard: Wildcard): Shape[] =>
      pieces.includes(anchor as Piece) || (typeof edge === 'object' && isSplat(edge)) ? [[]] : [[], [wildcard]];
    return ends(START, inner[0], { ...ANYTHING, isLazy: true }).flatMap((before) =>
      ends(END, inner.at(-1), ANYTHING).flatMap((after) => rooted(joined([folder, ...before, ...inner, ...after]))),
    );
  });
}

/** What each wildcard takes in a path that no site is likely to have. Each `seed` gives another. */
export function sampleOf(shape: Shape, seed: number): { path: string; taken: string[] } {
  let state = seed * 7919 + 1;
  const taken: string[] = [];
  const textOf = ({ set, least, most }: Wildcard): string => {
    const members = SAMPLE_BYTES.filter((byte) => holds(set, byte)).slice(0, 10);
    const length = Math.min(Math.max(SAMPLE_LENGTH, least), most);
    const pick = (): string => members[(state = (state * 48_271) % 2_147_483_647) % members.length] ?? firstOf(set);
    taken.push(Array.from({ length }, pick).join(''));
    return taken.at(-1) as string;
  };
  return { path: shape.map((piece) => (typeof piece === 'string' ? piece : textOf(piece))).join(''), taken };
}

/** Each way through a pattern. */
function expand(node: Node): Piece[][] | undefined {
  switch (node.kind) {
    case 'Bytes':
      if (isOneByte(node.set)) return [[firstOf(node.set)]];
      // A single dot, as in `old.html`, is almost always meant as one.
      return [[isSplat({ ...ANYTHING, set: node.set }) ? '.' : { ...ANYTHING, set: node.set, least: 1, most: 1 }]];
    case 'Assertion':
      return node.at === 'start' ? [[START]] : node.at === 'end' || node.at === 'lastLineEnd' ? [[END]] : undefined;
    case 'Capture':
      return expand(node.body);
    case 'Choice':
      return combine(node.parts, [], (all, ways) => [...all, ...ways]);
    case 'Sequence':
      return combine(node.parts, [[]], (all, ways) => all.flatMap((head) => ways.map((way) => [...head, ...way])));
    case 'Repeat': {
      const { body, least, most, isLazy } = node;
      if (least === 0 && most === 1) return combine([body], [[]], (none, ways) => [...ways, ...none]);
      return body.kind === 'Bytes' ? [[{ set: body.set, least, most, isLazy }]] : undefined;
    }
    default:
      return undefined;
  }
}

function combine(
  parts: readonly Node[],
  start: Piece[][],
  add: (all: Piece[][], ways: Piece[][]) => Piece[][],
): Piece[][] | undefined {
  let all = start;
  for (const part of parts) {
    const ways = expand(part);
    if (!ways || (all = add(all, ways)).length > MAX_SHAPES) return undefined;
  }
  return all;
}

function joined(pieces: Shape): Shape {
  const shape: Shape[number][] = [];
  for (const piece of pieces) {
    const last = shape.at(-1);
    if (typeof piece === 'string' && typeof last === 'string') shape[shape.length - 1] = last + piece;
    else if (piece !== '') shape.push(piece);
  }
  return shape;
}

/** Every path starts with one slash, so a wildcard at the start is empty or takes that. */
function rooted(shape: Shape): Shape[] {
  const [first, ...rest] = shape;
  if (typeof first !== 'object') return first?.startsWith('/') && !first.includes('//') ? [shape] : [];
  const wide = holds(first.set, '/') ? [['/', { ...first, least: Math.max(first.least - 1, 0) }, ...rest]] : [];
  return [...(first.least === 0 ? rooted(rest) : []), ...wide];
}

function holds(set: ByteSet, byte: string): boolean {
  return overlap(set, range(byte.charCodeAt(0), byte.charCodeAt(0)));
}

function firstOf(set: ByteSet): string {
  return String.fromCharCode(rangesOf(set)[0]?.[0] ?? 0);
}
