import { PortError } from './port-error.js';
import type { SqlEngine, SqlPart, SqlValue } from './sql.js';

export interface SqlPiece {
  readonly kind: 'code' | 'string' | 'name' | 'comment';
  readonly text: string;
}

// Each pattern has a group for a string, a quoted name and a comment. One that is left open runs to the end.
// A string ends at a quote after an even run of backslashes: a loop over its characters would overflow on a long one.
const PIECES: Readonly<Record<SqlEngine, RegExp>> = {
  sqlite:
    /(?<string>'[^']*(?:'|$))|(?<name>"[^"]*(?:"|$)|`[^`]*(?:`|$)|\[[^\]]*(?:\]|$))|--[^\n]*|\/\*[^]*?(?:\*\/|$)/g,
  mysql:
    /(?<string>'[^]*?(?:(?<!\\)(?:\\\\)*'|$)|"[^]*?(?:(?<!\\)(?:\\\\)*"|$))|(?<name>`[^`]*(?:`|$))|(?:--(?=\s|$)|#)[^\n]*|\/\*(?!M?!)[^]*?(?:\*\/|$)/g,
  postgres:
    /(?<string>(?<![\w$])[eE](?:(?=(?<run>(?:'[^]*?(?:(?<!\\)(?:\\\\)*'|$)){1,9999}))\k<run>)+|'[^']*(?:'|$)|(?<![\w$])(?<tag>\$(?:[A-Za-z_]\w*)?\$)[^]*?(?:\k<tag>|$))|(?<name>"[^"]*(?:"|$))|--[^\r\n]*|\/\*[^]*?(?:\*\/|$)/g,
};

/** Cuts SQL into its strings, quoted names, comments and the rest. A doubled quote makes two strings in a row. */
export function scanSql(sql: string, engine: SqlEngine): SqlPiece[] {
  const pieces: SqlPiece[] = [];
  let end = 0;
  for (const { 0: text, index, groups } of sql.matchAll(PIECES[engine])) {
    if (index > end) pieces.push({ kind: 'code', text: sql.slice(end, index) });
    pieces.push({ kind: groups?.string ? 'string' : groups?.name ? 'name' : 'comment', text });
    end = index + text.length;
  }
  return end < sql.length ? [...pieces, { kind: 'code', text: sql.slice(end) }] : pieces;
}

/** A statement without its comments, and with a `_` for each string and quoted name. */
export function codeOf(text: string, engine: SqlEngine): string {
  return scanSql(text, engine)
    .map((piece) => (piece.kind === 'code' ? piece.text : piece.kind === 'comment' ? ' ' : ' _ '))
    .join('')
    .trim();
}

/** Binds a value to each `?` that stands outside strings and comments. */
export function bindMarks(sql: string, values: readonly SqlValue[], engine: SqlEngine): SqlPart[] {
  let count = 0;
  const parts = scanSql(sql, engine).flatMap(({ kind, text }): SqlPart[] =>
    kind === 'code'
      ? text.split(/(\?)/).map((part) => (part === '?' ? { value: values[count++] ?? null } : part))
      : [text],
  );
  if (count !== values.length) throw new PortError('invalid', `The SQL has ${count} "?" for ${values.length} values.`);
  return parts;
}

/** A text as an SQL string, for a statement that must be shown or kept. To run one, bind its values. */
export function sqlLiteral(text: string, engine: SqlEngine): string {
  const doubled = text.replaceAll("'", "''");
  if (engine === 'sqlite' || !text.includes('\\')) return `'${doubled}'`;
  return `${engine === 'postgres' ? 'E' : ''}'${doubled.replaceAll('\\', '\\\\')}'`;
}
