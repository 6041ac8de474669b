import type { Reference } from '../../../runtime/bee/macros/ast.js';
import { mayHoldReference, splitBraces } from '../../../runtime/bee/macros/braces.js';
import { parse } from '../../../runtime/bee/macros/reference.generated.js';
import { remembering } from '../../../runtime/bee/values/remembered.js';

/** The first code unit that is neither a byte nor a marked byte. */
const FIRST_HOLE = 0x200;
const HOLE = /([\u0200-\uffff])/;

const remembered = remembering((text) => parse(text, { startRule: 'Reference' }));

/**
 * A text in which each pair of braces is one character, a hole. The grammars take a hole for a letter, so they can find
 * the form of a name, a reference or a condition whose parts come only at run time.
 */
export class Skeleton {
  readonly text: string;
  /** What stood in each pair of braces. */
  readonly #inners: string[] = [];

  constructor(written: string) {
    const parts = splitBraces(written);
    this.text = parts
      .map((part) => (typeof part === 'string' ? part : holeAt(this.#inners.push(part.inner) - 1)))
      .join('');
  }

  /** What stood in the braces, if the piece is one hole. */
  innerOf(piece: string): string | undefined {
    return this.#inners[indexOfHole(piece)];
  }

  /** A part of the text, with its braces put back. */
  restore(part: string): string {
    return piecesOf(part)
      .map((piece) => (hasHoles(piece) ? `{${this.innerOf(piece)}}` : piece))
      .join('');
  }
}

export function holeAt(index: number): string {
  return String.fromCharCode(FIRST_HOLE + index);
}

/** Negative, unless the piece is one hole. */
export function indexOfHole(piece: string): number {
  return piece.length === 1 ? piece.charCodeAt(0) - FIRST_HOLE : -1;
}

export function hasHoles(text: string | null | undefined): boolean {
  return HOLE.test(text ?? '');
}

/** Runs of text, and single holes. */
export function piecesOf(text: string): string[] {
  return text.split(HOLE).filter(Boolean);
}

export function parseReference(text: string): Reference | null {
  return remembered(text);
}

/** Whether what stands in a pair of braces is a reference, or can become one when the braces inside it are expanded. */
export function mayBeReference(inner: string): boolean {
  if (!mayHoldReference(`{${inner.slice(0, 2)}`)) return false;
  const hole = inner.indexOf('{');
  if (hole < 0) return parseReference(inner) !== null;
  return ['x', '&x'].some((ending) => parseReference(inner.slice(0, hole) + ending) !== null);
}
