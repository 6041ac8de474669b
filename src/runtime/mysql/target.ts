import type { Charset } from '../ports/charset.js';

/** What a statement is translated for, and what MySQL would know by itself while it ran. */
export interface Target {
  readonly isSqlite: boolean;
  /** Decides the bytes that `length` counts and `md5` digests. */
  readonly charset: Charset;
  readonly timeZone: string | undefined;
  /** In milliseconds. */
  readonly now: () => number;
  /** Given if random numbers must be repeatable. */
  readonly seeded?: () => number;
  readonly lastInsertId: string;
  /** A name for a table of the translation, which is new each time. */
  readonly alias: () => string;
}

/** Beyond this length, SQL that is needed twice is computed once, or nested calls would grow exponentially. */
const MAX_REPEATED = 250;

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function quoteText({ isSqlite }: Pick<Target, 'isSqlite'>, text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  return text.includes('\0') ? `(${quoted.replaceAll('\0', `' || ${isSqlite ? 'char' : 'chr'}(0) || '`)})` : quoted;
}

/** `use` may write its argument several times. Short SQL is simply repeated, as SQLite's parser allows little nesting. */
export function reuse(target: Target, sql: string, use: (value: string) => string): string {
  return sql.length <= MAX_REPEATED ? use(sql) : computedOnce(target, sql, use);
}

export function computedOnce(target: Target, sql: string, use: (value: string) => string): string {
  const alias = target.alias();
  // Without an offset, PostgreSQL would paste the SQL in again.
  return `(select ${use(`${alias}.v`)} from (select ${sql} as v${target.isSqlite ? '' : ' offset 0'}) as ${alias})`;
}

/** From 1, or 0. */
export function position({ isSqlite }: Target, whole: string, part: string): string {
  return `${isSqlite ? 'instr' : 'strpos'}(${whole}, ${part})`;
}

/** A whole number with at least `width` digits. */
export function padded({ isSqlite }: Target, number: string, width: number): string {
  return isSqlite
    ? `substr('${'0'.repeat(width)}' || ${number}, -${width})`
    : `to_char(${number}, 'FM${'0'.repeat(width)}')`;
}

export function countingAliases(): () => string {
  let count = 0;
  return () => `t${++count}`;
}
