// The old server pasted text into SQL. Here a visitor's text is marked, so the scanner sees no quote in it, and can tell
// where in the author's SQL it has landed.

import { hasMarks, mark, plain } from '../../../text/marks.js';
import { type SqlEngine, type SqlPiece, scanSql } from '../../ports/index.js';
import { quote } from '../../core/problem.js';
import { Failure } from '../platform/command.js';

export const DATA = /[^\0-\xff]+/g;
export const DECIMAL = /^\s*[-+]?(\d+(\.\d*)?|\.\d+)\s*$/;
const NAME = /^\s*[a-z_]\w*(\.[a-z_]\w*)?(\s+(asc|desc))?\s*$/i;
const OWN_TABLES = /\b(ssic|sqlite|pg)_|\b(information|performance)_schema\b|\bmysql\./i;

/** The same SQL, with a visitor's text escaped inside literals. Outside them it must be numbers or names. */
export function safeSql(sql: string, engine: SqlEngine): string {
  if (!hasMarks(sql)) return sql;
  if (plain(sql).includes('\0')) throw new Failure('A value in the SQL has a NUL byte.');
  const pieces = scanSql(sql, engine);
  // SQLite takes a string for a table's name.
  const isOwnTable = (piece: SqlPiece, index: number): boolean =>
    hasMarks(piece.text) &&
    /^['"](ssic|sqlite)_\w+['"]$/i.test(plain(piece.text)) &&
    /(?:^|[(=])(?=[^(=]*$)[^(=]*\b(from|join|into|update|table)\b/i.test(
      pieces[index - 1]?.text.replace(/^[^]*\b(where|like|set)\b/i, '') ?? '',
    );
  if (pieces.some(isOwnTable)) throw new Failure("A visitor's text cannot name that table.");
  return pieces
    .map((piece, index) => (hasMarks(piece.text) ? madeSafe(piece, engine, pieces[index + 1]) : piece.text))
    .join('');
}

function madeSafe({ kind, text }: SqlPiece, engine: SqlEngine, next: SqlPiece | undefined): string {
  if (kind === 'comment') return ' ';
  if (kind === 'string') return inLiteral(text, engine);
  // BEE's pages were written for MySQL, where this is a string. As a name, it would let a visitor choose a column.
  if (kind === 'name' && /^"[^]*"$/.test(text))
    return inLiteral(`'${text.slice(1, -1).replaceAll("'", "''")}'`, engine);
  return text.replace(DATA, (data, offset: number) => {
    const bytes = plain(data);
    const isList =
      kind === 'code'
        ? bytes.split(',').every((item) => DECIMAL.test(item) || NAME.test(item))
        : /^[\w ]+$/.test(bytes);
    // A letter before a quote can change how the literal is read.
    const isPrefix = next?.kind === 'string' && offset + data.length === text.length;
    if (
      !isList ||
      isPrefix ||
      OWN_TABLES.test(plain(text.slice(Math.max(offset - 20, 0), offset)).replace(/^.*\W/s, '') + bytes)
    )
      throw new Failure(`${quote(bytes)} is a visitor's text, and outside quotes it must be numbers or names.`);
    // Two minus signs start a comment.
    return text.charAt(offset - 1) === '-' && kind === 'code' ? ` ${bytes}` : bytes;
  });
}

function inLiteral(literal: string, engine: SqlEngine): string {
  const hasEscapes = engine === 'mysql' || /^e/i.test(literal);
  const closer = literal.startsWith('"') ? '"' : "'";
  if (literal.startsWith('$') && plain(literal.replace(/[\0-\xff]/g, '')) !== '')
    throw new Failure("A visitor's text cannot stand between dollar quotes.");
  if (hasEscapes && /\\[^\0-\xff]/.test(literal.replace(/\\[\0-\xff]/g, '')))
    throw new Failure("A visitor's text cannot follow a backslash.");
  const quoted = literal.replaceAll(mark(closer), closer + closer);
  return hasEscapes ? quoted.replaceAll(mark('\\'), '\\\\') : quoted;
}

/** Cuts at the commas that are outside brackets and quotes. */
export function splitList(text: string, engine: SqlEngine): string[] {
  return splitOutside(text, engine, /,/y);
}

/** `separator` is sticky. */
export function splitOutside(text: string, engine: SqlEngine, separator: RegExp): string[] {
  const code = scanSql(text, engine)
    .map((piece) => (piece.kind === 'code' ? piece.text : '_'.repeat(piece.text.length)))
    .join('');
  const parts: string[] = [];
  let [depth, start] = [0, 0];
  for (let index = 0; index < code.length; index++) {
    depth += Number(code[index] === '(') - Number(code[index] === ')');
    separator.lastIndex = index;
    if (depth !== 0 || !separator.test(code)) continue;
    parts.push(text.slice(start, index));
    start = separator.lastIndex;
    index = start - 1;
  }
  return [...parts, text.slice(start)];
}
