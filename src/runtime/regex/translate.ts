import { setSource } from './byte-set.js';
import { type Assertion, type Bytes, type Node, type Repeat, type Tree, mayPassEmpty, someNode } from './tree.js';

/** Where the spelling of `RegExp` and that of re2js differ. */
export interface Syntax {
  readonly bytes: (node: Bytes) => string;
  readonly assertions: Readonly<Record<Assertion['at'], string>>;
}

const REGEXP: Syntax = {
  bytes: ({ set, literal }) => literal ?? setSource(set),
  assertions: {
    start: '^',
    end: '$',
    lineStart: '(?:^|(?<=\\n)(?!$))',
    lineEnd: '(?=\\n|$)',
    lastLineEnd: '(?=\\n?$)',
    boundary: '\\b',
    noBoundary: '\\B',
  },
};

/** The pattern as a `RegExp` over byte text, if one gives PCRE's results. */
export function toRegExp({ root, usesCaseFlag }: Tree): RegExp | undefined {
  return someNode(root, differsInRegExp) ? undefined : new RegExp(sourceOf(root, REGEXP), usesCaseFlag ? 'i' : '');
}

export function sourceOf(node: Node, syntax: Syntax): string {
  const inner = (part: Node, needsBrackets = false): string =>
    needsBrackets ? `(?:${sourceOf(part, syntax)})` : sourceOf(part, syntax);
  switch (node.kind) {
    case 'Bytes':
      return syntax.bytes(node);
    case 'Assertion':
      return syntax.assertions[node.at];
    case 'Sequence':
      return node.parts.map((part) => inner(part, part.kind === 'Choice')).join('');
    case 'Choice':
      return node.parts.map((part) => inner(part)).join('|');
    case 'Capture':
      return `(${inner(node.body)})`;
    case 'Repeat':
      return repeated(inner(node.body, node.body.kind !== 'Bytes' && node.body.kind !== 'Capture'), node);
    case 'Look':
      return `(?${node.widths ? '<' : ''}${node.isNegated ? '!' : '='}${inner(node.body)})`;
    case 'Atomic':
    case 'Backreference':
      throw new TypeError(`Only the matcher can run a node of the kind ${node.kind}.`);
  }
}

function repeated(source: string, { body, least, most, isLazy }: Repeat): string {
  const mode = isLazy ? '?' : '';
  // A `RegExp` that counts its passes stacks each one, and overflows on a long text. With a star it stacks none.
  if (body.kind === 'Bytes' && least > 1 && most === Infinity) return `${source}{${least}}${source}*${mode}`;
  const bounds = `${least},${most === Infinity ? '' : most}`;
  return source + ({ '0,': '*', '1,': '+', '0,1': '?' }[bounds] ?? `{${least === most ? least : bounds}}`) + mode;
}

function differsInRegExp(node: Node): boolean {
  const captures = (part: Node): boolean => someNode(part, ({ kind }) => kind === 'Capture');
  // It reads a lookbehind backwards, and forgets the captures of a repeat at each pass.
  if (node.kind === 'Look') return node.widths !== undefined && captures(node.body);
  if (node.kind !== 'Repeat') return node.kind === 'Atomic' || node.kind === 'Backreference';
  return mayPassEmpty(node) || (node.most > 1 && captures(node.body.kind === 'Capture' ? node.body.body : node.body));
}
