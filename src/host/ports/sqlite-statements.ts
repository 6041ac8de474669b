import { PortError } from '../../runtime/ports/port-error.js';
import { scanSql } from '../../runtime/ports/sql-text.js';
import { codeOf } from './database.js';

/** The first byte of a blob from `withTextAsBytes` that was a blob before. */
export const BYTES_TAG = 0x62;

/** SQLite would ignore a second statement in silence, and some of its statements reach other files. */
export function checkStatement(text: string): string {
  const code = codeOf(text, 'sqlite');
  const own = code.replace(/^explain\s+(query\s+plan\s+)?/i, '');
  if (
    /^(attach\b|vacuum\b.*\binto\b)|\bload_extension\b/is.test(own) ||
    (/^pragma\b/i.test(own) && /_store_directory/i.test(text))
  )
    throw new PortError('denied', 'SQL cannot attach a database, write another file or load an extension.');
  if (
    !/^[a-z(]/i.test(code) ||
    (/;\s*[^\s;]/.test(code) && !/^create\s+(temp\w*\s+)?trigger\b.*\bend[\s;]*$/is.test(code))
  )
    throw new PortError('failed', 'The SQL must be exactly one statement.');
  return text;
}

/**
 * libsql cuts a text at a NUL, and aborts the process at one that is not UTF-8. So a query gives any text that is not plain
 * ASCII as a blob, and each blob has a first byte that says which it was. Nothing, if the statement cannot be nested.
 */
export function withTextAsBytes(text: string, columnCount: number): string | undefined {
  const code = codeOf(text, 'sqlite');
  if (!/^(select|with|values)\b/i.test(code) || /\breturning\b/i.test(code)) return undefined;
  const inner = scanSql(text, 'sqlite')
    .map((piece) =>
      piece.kind === 'comment' ? ' ' : piece.kind === 'code' ? piece.text.replaceAll(';', '') : piece.text,
    )
    .join('');
  const names = Array.from({ length: columnCount }, (_, index) => `c${index}`);
  const values = names.map(
    (name) =>
      `case when typeof(${name}) = 'blob' then cast('b' || ${name} as blob) ` +
      `when typeof(${name}) = 'text' and (${name} glob '*[^\t-~]*' or length(${name}) < octet_length(${name})) ` +
      `then cast('t' || ${name} as blob) else ${name} end`,
  );
  // An offset keeps SQLite from merging the queries, which would compute a value such as `random()` more than once.
  return `with ssic_rows(${names.join()}) as (${inner}) select ${values.join()} from (select * from ssic_rows limit -1 offset 0)`;
}
