import type { ByteSet } from './byte-set.js';

/** A pattern with its options applied and its names looked up. Every engine starts from this. */
export interface Tree {
  readonly root: Node;
  readonly groupCount: number;
  /** The number of each named group. */
  readonly names: ReadonlyMap<string, number>;
  /** Whether the `literal` of each `Bytes` counts on the `i` flag. */
  readonly usesCaseFlag: boolean;
}

export type Node = Bytes | Assertion | Sequence | Choice | Capture | Repeat | Atomic | Look | Backreference;

/** One byte of a set. */
export interface Bytes {
  readonly kind: 'Bytes';
  readonly set: ByteSet;
  /** How a `RegExp` spells it, where that is better than a list of the members. */
  readonly literal?: string;
}

export interface Assertion {
  readonly kind: 'Assertion';
  /** `lastLineEnd` is the end, or before a line feed that ends the text. */
  readonly at: 'start' | 'end' | 'lineStart' | 'lineEnd' | 'lastLineEnd' | 'boundary' | 'noBoundary';
}

export interface Sequence {
  readonly kind: 'Sequence';
  readonly parts: readonly Node[];
}

export interface Choice {
  readonly kind: 'Choice';
  readonly parts: readonly Node[];
}

export interface Capture {
  readonly kind: 'Capture';
  readonly number: number;
  readonly body: Node;
}

export interface Repeat {
  readonly kind: 'Repeat';
  readonly body: Node;
  readonly least: number;
  readonly most: number;
  readonly isLazy: boolean;
}

export interface Atomic {
  readonly kind: 'Atomic';
  readonly body: Node;
}

export interface Look {
  readonly kind: 'Look';
  readonly body: Choice;
  readonly isNegated: boolean;
  /** For a lookbehind: the length of each alternative. */
  readonly widths?: readonly number[];
}

export interface Backreference {
  readonly kind: 'Backreference';
  readonly number: number;
  readonly ignoresCase: boolean;
}

export function childrenOf(node: Node): readonly Node[] {
  return 'parts' in node ? node.parts : 'body' in node ? [node.body] : [];
}

export function someNode(node: Node, test: (node: Node) => boolean): boolean {
  return test(node) || childrenOf(node).some((child) => someNode(child, test));
}

/** How many nodes there would be with each counted repeat written out. `copiesOf` says how often one is. */
export function sizeOf(node: Node, copiesOf: (repeat: Repeat) => number = writtenCopies): number {
  const inner = childrenOf(node).reduce((sum, child) => sum + sizeOf(child, copiesOf), 0);
  if (node.kind === 'Sequence') return Math.max(inner, 1);
  return 1 + (node.kind === 'Repeat' ? inner * copiesOf(node) : inner);
}

export function writtenCopies({ least, most }: Repeat): number {
  return Math.max(most === Infinity ? least : most, 1);
}

/** PCRE takes one pass that matches nothing, and keeps its captures. The other engines each have another rule. */
export function mayPassEmpty(node: Node): boolean {
  return node.kind === 'Repeat' && node.most > node.least && mayBeEmpty(node.body);
}

function mayBeEmpty(node: Node): boolean {
  if (node.kind === 'Bytes') return false;
  if (node.kind === 'Look' || (node.kind === 'Repeat' && node.least === 0)) return true;
  return node.kind === 'Choice' ? node.parts.some(mayBeEmpty) : childrenOf(node).every(mayBeEmpty);
}
