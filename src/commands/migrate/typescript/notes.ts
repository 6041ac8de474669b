import type { AnyNode, Program } from 'acorn';
import { full } from 'acorn-walk';
import type MagicString from 'magic-string';
import type { Code } from '../../../backend/code.js';
import type { Source, Span } from '../../../ir/source.js';

/** What starts each comment that asks for hand work. */
export const MARKER = 'TODO(ssic):';

/** Unicode text for a comment beside the code that comes from a place in a template. */
export interface Note {
  readonly source: Source;
  readonly offset: number;
  readonly text: string;
}

/** The start of a line of code, and where in a template it comes from. */
interface Anchor {
  readonly at: number;
  readonly indent: string;
  readonly span: Span;
  readonly isFunction: boolean;
}

/** Puts each note above the first code at or after its place, or else at the module's end. */
export function placeNotes(notes: readonly Note[], code: Code, program: Program, output: MagicString): void {
  const anchors = notes.length > 0 ? anchorsOf(code, program, output.original) : [];
  for (const { source, offset, text } of notes.toSorted((a, b) => a.offset - b.offset)) {
    const anchor = anchors.find(({ span }) => span.source.path === source.path && span.start >= offset);
    if (anchor) output.appendLeft(anchor.at, lineComments(text, anchor.indent));
    else output.append(lineComments(text, ''));
  }
}

/** Whatever the text holds, it stays a comment, and says nothing to the TypeScript compiler. */
export function lineComments(text: string, indent: string): string {
  const lines = text.trim().split(/\r\n|[\r\n\u2028\u2029]/);
  const harmless = (line: string): string =>
    line.replace(/(?!\t)\p{Cc}/gu, '\uFFFD').replace(/^[\s/*]*(?=@ts-|[#@] ?source)/, '> ');
  return lines.map((line) => `${`${indent}// ${harmless(line)}`.trimEnd()}\n`).join('');
}

/** By the offset in the generated text, the first span there. */
export function spansOf(code: Code): Map<number, Span> {
  const spans = new Map<number, Span>();
  let length = 0;
  const visit = (piece: Code): void => {
    if (typeof piece === 'string') length += piece.length;
    else if (!('source' in piece)) piece.forEach(visit);
    else if (!spans.has(length)) spans.set(length, piece);
  };
  visit(code);
  return spans;
}

/** In the order of the template. Of those for one place, a function comes first, and then the earliest. */
function anchorsOf(code: Code, program: Program, text: string): Anchor[] {
  const spans = spansOf(code);
  const anchors: Anchor[] = [];
  const add = ({ start, type }: AnyNode, origin = start): void => {
    const at = text.lastIndexOf('\n', start) + 1;
    const [indent, span] = [text.slice(at, start), spans.get(origin)];
    if (span && indent.trim() === '') anchors.push({ at, indent, span, isFunction: type === 'FunctionDeclaration' });
  };
  full(program, (node) => {
    if (/(Statement|Declaration)$/.test(node.type)) add(node);
    if (node.type === 'ObjectExpression')
      for (const field of node.properties) if (field.type === 'Property') add(field, field.value.start);
  });
  return anchors.sort(
    (a, b) => a.span.start - b.span.start || Number(b.isFunction) - Number(a.isFunction) || a.at - b.at,
  );
}
