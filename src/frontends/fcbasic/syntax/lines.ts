import type { Problem } from '../../../ir/finding.js';
import type { Source, Span } from '../../../ir/source.js';
import type { Limits } from '../../../runtime/core/limits.js';
import { quote } from '../../../runtime/core/problem.js';
import { findPasted } from '../../../text/pasted.js';
import type { Name, Piece } from './ast.js';
import { badSyntax } from '../diagnostics.js';
import { habitAt } from '../checks/habits.js';
import { parse } from './grammar.generated.js';
import { checkArguments, checkLimit, checkNesting } from '../checks/limits.js';

export type Report = (span: Span, problem: Problem) => void;

interface PeggyError extends Error {
  readonly expected: readonly { readonly description?: string; readonly text?: string }[] | null;
  readonly location: Record<'start' | 'end', { readonly offset: number }>;
}

/** A string or a comment, in which a ` _` joins nothing. */
const QUOTED = /"[^"]*"?|(?:'|(?<![\w.])rem\b).*/gi;
const TOKEN = /^(?:\w+|"[^"]*"?|[\x80-\xff]+|[^])/;
const BYTE_ORDER_MARK = '\xef\xbb\xbf';
const MAX_CHOICES = 6;
/** The parser takes about this many times a line's size in memory. */
const PARSER_COST = 32;
const MIN_LINE_LIMIT = 65_536;
const PARTS_PER_STATEMENT = 10;

/** Every piece of a file. `spoilt` gets the words of bad declarations, so that their uses cause no further reports. */
export function* readPieces(source: Source, limits: Limits, report: Report, spoilt: Set<string>): Generator<Piece> {
  let [statements, parts] = [0, 0];
  const enter = (depth: number, span: Span): void =>
    checkNesting(depth, 'brackets, signs or Ifs inside each other', span, limits);
  function count(node: { span: Span }): object {
    const most = limits.statements * PARTS_PER_STATEMENT;
    checkLimit(
      'statements',
      ++parts,
      most,
      `names and values, which is ${PARTS_PER_STATEMENT} for each statement`,
      node.span,
    );
    return node;
  }

  function read(line: string, offset: number): Piece[] {
    try {
      return parse(line, { startRule: 'Line', source, offset, enter, count, checkArguments });
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      const { problem, from, to } = explain(error as PeggyError, line);
      report(source.span(offset + from, offset + to), problem);
      const codeEnd = offset + codeIn(line).length;
      const pasted = findPasted(source.text, offset + from) ?? findPasted(source.text, offset, codeEnd);
      if (pasted && pasted.start < codeEnd) report(source.span(pasted.start, pasted.end), pasted.problem);
      if (/\b(dim|const|public|private|global|sub|function|type)\b|^\s*\w+\s*:/i.test(line))
        for (const [word] of line.matchAll(/\w+/g)) spoilt.add(word.toLowerCase());
      statements++;
      return standIn(line, source.span(offset + line.search(/\S|$/), offset + line.length));
    }
  }

  for (const span of linesOf(source)) {
    const { start, end } = span;
    const longest = Math.max(Math.floor(limits.fileBytes / PARSER_COST), MIN_LINE_LIMIT);
    checkLimit('fileBytes', end - start, longest, `bytes in a line, which is 1/${PARSER_COST} of a file`, span);
    const pieces = read(source.text.slice(start, end), start);
    checkLimit('statements', (statements += pieces.length), limits.statements, 'statements', span);
    yield* pieces;
  }
}

/** Those that are not empty. One that ends in ` _` takes in the next. */
function* linesOf(source: Source): Generator<Span> {
  const { text } = source;
  const physical = /([^\r\n]*)(?:\r\n?|\n|$)/y;
  let start = (physical.lastIndex = text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0);
  while (start < text.length) {
    const { 1: line = '', index } = physical.exec(text) as RegExpExecArray;
    const end = index + line.length;
    if (end < text.length && isContinued(line)) continue;
    if (end > start) yield source.span(start, end);
    start = physical.lastIndex;
  }
}

function isContinued(line: string): boolean {
  const trimmed = line.trimEnd();
  return /[ \t]_$/.test(trimmed.slice(-2)) && trimmed.replace(QUOTED, '"').endsWith('_');
}

/** A line without its comment. */
function codeIn(line: string): string {
  for (const { 0: quoted, index } of line.matchAll(QUOTED)) if (!quoted.startsWith('"')) return line.slice(0, index);
  return line;
}

function explain(
  { expected, location, message }: PeggyError,
  line: string,
): { problem: Problem; from: number; to: number } {
  const from = location.start.offset;
  if (!expected)
    return {
      problem: badSyntax(message, 'Correct it on this line. A string, like any other value, cannot go on in the next.'),
      from,
      to: location.end.offset,
    };
  const token = TOKEN.exec(line.slice(from))?.[0];
  const choices = new Set(expected.flatMap(({ description, text }) => description ?? (text ? `"${text}"` : [])));
  choices.delete('a space');
  const list = choices.has('"Print"') ? ['a statement'] : [...choices].slice(0, MAX_CHOICES);
  const wanted =
    list.length > 1 ? `${list.slice(0, -1).join(', ')} or ${list.at(-1)}` : (list[0] ?? 'the end of the line');
  const isReserved = choices.has('a name') && /^[a-z]/i.test(token ?? '');
  const isForeign = (token ?? '') > '\x7f';
  const reason = isReserved
    ? ` "${token}" is a reserved word.`
    : isForeign
      ? ' Only strings and comments can hold more than ASCII.'
      : '';
  const hint = habitAt(line, from) ?? `Expected ${wanted}.${reason}`;
  return {
    problem: badSyntax(token ? `${quote(token)} cannot stand here.` : 'The line ends too early.', hint),
    from,
    to: from + (token?.length ?? 0),
  };
}

/** The block that a bad line was probably meant to open or close, so that its partner is not reported too. */
function standIn(line: string, span: Span): Piece[] {
  const [, word = '', text = ''] =
    /^\s*(?:\d+\s*(?::\s*)?)?(?:(?:public|private|global)\s+)?(\w+)\s*(\w*)/i.exec(line) ?? [];
  const name: Name = { text, key: text.toLowerCase(), span };
  const missing = { kind: 'Missing', span } as const;
  const isClosed = /:\s*(next|loop|wend|end\s+(sub|function|select))\b/i.test(line);
  switch (isClosed ? '' : word.toLowerCase()) {
    case 'if':
      return /\bthen\s*[^\s']/i.test(line) ? [] : [{ kind: 'If', branches: [{ test: missing, body: [] }], span }];
    case 'for':
      return [{ kind: 'For', start: missing, end: missing, body: [], span }];
    case 'do':
      return [{ kind: 'Do', body: [], span }];
    case 'while':
      return [{ kind: 'While', body: [], span }];
    case 'select':
      return [{ kind: 'Select', subject: missing, cases: [], span }];
    case 'case':
      return [{ kind: 'Case', items: [{ operator: '=', value: missing }], span }];
    case 'next':
      return [{ kind: 'Close', what: 'For', span }];
    case 'loop':
      return [{ kind: 'Close', what: 'Do', span }];
    case 'type':
      return [{ kind: 'Type', name, members: [], span }];
    case 'sub':
    case 'function':
      return [{ kind: word.length === 3 ? 'Sub' : 'Function', name, parameters: [], body: [], isBad: true, span }];
    default:
      return [];
  }
}
