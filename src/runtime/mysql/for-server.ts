import { scanSql } from '../ports/sql-text.js';

/** What today's MySQL and MariaDB no longer take in a `create table` or an `alter table`: `type=MyISAM` and `timestamp(14)`. */
export function modernised(text: string): string {
  if (!/^\s*(create|alter)\s/i.test(text)) return text;
  return scanSql(text, 'mysql')
    .map((piece) =>
      piece.kind === 'code'
        ? piece.text
            .replace(
              /\btype\s*=\s*(myisam|isam|heap|innodb|bdb)\b/gi,
              (_, engine: string) => `engine=${engine.replace(/^isam$/i, 'MyISAM').replace(/^bdb$/i, 'InnoDB')}`,
            )
            .replace(/\b(timestamp)\s*\(\s*(8|1[024])\s*\)/gi, '$1')
        : piece.text,
    )
    .join('');
}
