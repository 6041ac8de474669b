import type { Problem } from '../../ir/finding.js';
import type { Source, Span } from '../../ir/source.js';
import { quote } from '../../runtime/problem.js';
import type { Name, Piece } from './ast.js';
import { badSyntax } from './diagnostics.js';
import { parse } from './grammar.generated.js';

export type Report = (span: Span, problem: Problem) => void;

interface PeggyError extends Error {
  readonly expected: readonly { readonly description?: string; readonly text?: string }[] | null;
  readonly location: Record<'start' | 'end', { readonly offset: number }>;
}

/** Strings and comments are matched whole, since a ` _` in one joins nothing. */
const LINE = /(?:"[^"\r\n]*"?|(?:'|(?<![\w.])rem\b)[^\r\n]*|[ \t]_[ \t]*(?:\r\n?|\n)|[^\r\n])+/gi;
const TOKEN = /^(?:\w+|"[^"]*"?|[\x80-\xff]+|[^])/;
const BYTE_ORDER_MARK = '\xef\xbb\xbf';
const MAX_CHOICES = 6;

/** Every piece of a file. `spoilt` gets the words of bad declarations, so that their uses cause no further reports. */
export function readPieces(source: Source, report: Report, spoilt: Set<string>): Piece[] {
  const start = source.text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0;
  return [...source.text.slice(start).matchAll(LINE)].flatMap(({ 0: line, index }) => {
    const offset = start + index;
    try {
      return parse(line, { startRule: 'Line', source, offset });
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      const { problem, from, to } = explain(error as PeggyError, line);
      report(source.span(offset + from, offset + to), problem);
      if (/\b(dim|const|public|private|global|sub|function|type)\b|^\s*\w+\s*:/i.test(line))
        for (const [word] of line.matchAll(/\w+/g)) spoilt.add(word.toLowerCase());
      return standIn(line, source.span(offset + line.search(/\S|$/), offset + line.length));
    }
  });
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
  const hint = `Expected ${wanted}.${isReserved ? ` "${token}" is a reserved word.` : ''}`;
  return {
    problem: badSyntax(token ? `${quote(token)} cannot stand here.` : 'The line ends too early.', hint),
    from,
    to: from + (token?.length ?? 0),
  };
}

/** The block that a bad line was probably meant to open or close, so that its partner is not reported too. */
function standIn(line: string, span: Span): Piece[] {
  const [, word = '', text = ''] =
    /^\s*(?:\d+\s*:?\s*)?(?:(?:public|private|global)\s+)?(\w+)\s*(\w*)/i.exec(line) ?? [];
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
