import { scanSql } from '../../ports/sql-text.js';
import { Untranslatable, refuse } from '../untranslatable.js';
import type { Statement } from './ast.js';
import { parse } from './grammar.generated.js';

const [MAX_REMEMBERED, MAX_REMEMBERED_LENGTH] = [200, 1000];
const MYSQL_WORD = /^[\s(]*(select|insert(?!\s+or\b)|replace|update(?!\s+or\b)|delete|(create|alter)\s+table)\b/i;

const remembered = new Map<string, Statement>();

/** `text` is Unicode. Throws an `Untranslatable`. */
export function parseStatement(text: string): Statement {
  if (text.length > MAX_REMEMBERED_LENGTH) return read(text);
  const statement = remembered.get(text) ?? read(text);
  if (remembered.size >= MAX_REMEMBERED) remembered.clear();
  remembered.set(text, statement);
  return statement;
}

/** Keeps each character in its place. MySQL runs what stands in a comment that starts with `/*!`. */
export function withoutComments(text: string): string {
  if (!/--|#|\/\*/.test(text)) return text;
  const blank = (part: string): string => part.replace(/[^\n]/g, ' ');
  return scanSql(text, 'mysql')
    .map(({ kind, text: part }) =>
      kind === 'comment' ? blank(part) : kind === 'code' ? part.replace(/\/\*M?!\d*|\*\//g, blank) : part,
    )
    .join('');
}

function read(text: string): Statement {
  const code = withoutComments(text);
  try {
    return parse(code, { startRule: 'Statement', refuse });
  } catch (error) {
    if (error instanceof RangeError) refuse('So deep a nest of brackets');
    if (!(error instanceof SyntaxError)) throw error;
    const { offset } = (error as SyntaxError & { location: { start: { offset: number } } }).location.start;
    const start = offset - (/\w*$/.exec(code.slice(Math.max(offset - 64, 0), offset))?.[0].length ?? 0);
    const near = code.slice(start, start + 40).replace(/\s+/g, ' ');
    throw new Untranslatable(
      MYSQL_WORD.test(code) ? 'syntax' : 'foreign',
      `The SQL cannot be read as MySQL ${near.trim() ? `at "${near.trim()}"` : 'at its end'}.`,
      offset,
    );
  }
}
