// libsql is built with the extensions of SQLite's shell, and has no way to turn them off. So they are refused by name.

import { PortError } from '../../../runtime/ports/port-error.js';
import { scanSql } from '../../../runtime/ports/sql-text.js';
import { wayOut } from '../database.js';

/** They reach files or raw memory. `sha3_query` runs a text as SQL. */
const FUNCTIONS = 'readfile|writefile|load_extension|fts3_tokenizer|sha3_query|sqlite3mc_\\w+';
/** Through the raw pages or a writable schema, a view could be made that uses any of the others. */
const TABLES = 'fsdir|sqlite_dbpage|sqlite_stmt|carray|pragma_(?:\\w+_heap_limit|database_list)';
const PRAGMAS = /\w+_store_directory|writable_schema|\w+_heap_limit|mmap_size|database_list|\b(hex)?(re)?key\b/i;

const ANY_NAME = new RegExp(`(?<![\\w$])(?:${FUNCTIONS}|${TABLES})(?![\\w$])`, 'i');
const USE = new RegExp(`(?<![\\w$])(?:(?:${FUNCTIONS})(?=[\\s\\ufeff]*\\()|(?:${TABLES})(?![\\w$]))`, 'i');
const TABLE_AS_STRING = new RegExp(`^'(?:${TABLES})'$`, 'i');
/** These store no text that SQLite later reads as names, as the options of a virtual table are. */
const PLAIN_STATEMENT = /^[(\s]*(select|with|values|insert|replace|update|delete)\b/i;

/** SQLite would ignore a second statement in silence, and some of its statements reach other files. */
export function checkStatement(text: string, code: string): void {
  const own = code.replace(/^explain[\s\ufeff]+(query[\s\ufeff]+plan[\s\ufeff]+)?/i, '');
  const name =
    /^attach\b|^vacuum(?=\b.*\binto\b)/is.exec(own)?.[0] ??
    (/^pragma\b/i.test(own) ? PRAGMAS.exec(text)?.[0] : undefined) ??
    ANY_NAME.exec(PLAIN_STATEMENT.test(own) ? '' : text)?.[0] ??
    (ANY_NAME.test(text) ? USE.exec(namesOf(text))?.[0] : undefined);
  if (name !== undefined) throw wayOut(name.toLowerCase() === 'vacuum' ? 'vacuum into' : name);
  if (
    !/^[a-z(]/i.test(code) ||
    (/;\s*[^\s;]/.test(code) && !/^create\s+(temp\w*\s+)?trigger\b.*\bend[\s;]*$/is.test(code))
  )
    throw new PortError('failed', 'The SQL must be exactly one statement.');
  // To SQLite `$a(')` is one parameter, and so our reading of the strings after it would not be its own.
  if (/[$@:#][\w$:\x80-\uffff]*\(/.test(code) || text.includes('\0'))
    throw new PortError('failed', 'The SQL has a NUL, or a parameter with brackets.');
}

/**
 * SQLite takes a string for a name where no value can stand. A plus sign changes no value, and is a syntax error before
 * a name. So a visitor can still search for the word "fsdir".
 */
export function withValuesOnly(text: string): string {
  if (!ANY_NAME.test(text)) return text;
  const pieces = scanSql(text, 'sqlite');
  // A doubled quote makes two strings in a row.
  const isWhole = (index: number): boolean =>
    pieces[index - 1]?.kind !== 'string' && pieces[index + 1]?.kind !== 'string';
  return pieces
    .map((piece, index) => (TABLE_AS_STRING.test(piece.text) && isWhole(index) ? ` +${piece.text}` : piece.text))
    .join('');
}

/** The statement with its quoted names laid bare, and without strings and comments. */
function namesOf(text: string): string {
  return scanSql(text, 'sqlite')
    .map((piece) => (piece.kind === 'code' ? piece.text : piece.kind === 'name' ? ` ${piece.text.slice(1, -1)} ` : ' '))
    .join('');
}
