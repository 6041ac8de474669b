import { decodeUtf8, fromBytes } from '../../../../text/bytes.js';
import { type Charset, toPort } from '../../../../runtime/ports/charset.js';
import { codeOf, scanSql } from '../../../../runtime/ports/sql-text.js';
import type { SqlValue } from '../../../../runtime/ports/sql.js';

/** The first byte of a blob from `withTextAsBytes` that was a blob before. */
const BYTES_TAG = 0x62;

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

export function untagged(value: Uint8Array, charset: Charset | undefined): SqlValue {
  if (value[0] === BYTES_TAG) return value.subarray(1);
  const bytes = fromBytes(value.subarray(1));
  return decodeUtf8(bytes) ?? toPort(bytes, charset);
}
