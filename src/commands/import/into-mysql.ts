// MySQL cannot take back a `create table`. So the tables are filled under other names, and all get their own at the end.

import { modernised } from '../../runtime/mysql/for-server.js';
import { bytesLiteral } from '../../runtime/mysql/terms/storing.js';
import { PortError } from '../../runtime/ports/port-error.js';
import { sqlLiteral } from '../../runtime/ports/sql-text.js';
import type { SqlConnection } from '../../runtime/ports/sql.js';
import type { Destination, LoadingColumn, Reading } from './destination.js';

/** Pages see no table that starts with `ssic_`. */
const STAGED = 'ssic_import_';
const INCORRECT_STRING = 1366;

const quoted = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

export async function intoMysql(connection: SqlConnection, { decode }: Reading): Promise<Destination> {
  const made: { name: string; staged: string; replaced: string | undefined }[] = [];
  let hasForeignKeys = false;
  const { rows } = await connection.run("select get_lock(concat('ssic import ', md5(database())), 0)");
  if (rows[0]?.[0] === 0) throw new PortError('failed', 'Another import into this database is running.');
  await connection.run("set sql_mode = 'NO_AUTO_VALUE_ON_ZERO,ALLOW_INVALID_DATES', foreign_key_checks = 0");
  // So that an old `timestamp` follows the clock, as it did. MariaDB before 10.5 cannot set this, and has no need to.
  await connection.run('set explicit_defaults_for_timestamp = 0').catch(() => {});

  async function drop(names: readonly string[]): Promise<void> {
    if (names.length > 0) await connection.run(`drop table if exists ${names.map(quoted).join(', ')}`);
  }
  const dropStaged = async (): Promise<void> =>
    drop((await connection.tables()).filter((name) => name.startsWith(STAGED)));
  await dropStaged();

  return {
    tables: await connection.tables(),
    async create(name, definition, replaced) {
      const staged = `${STAGED}${made.length}`;
      hasForeignKeys ||= /\bforeign\s+key\b/i.test(definition);
      // The name of a foreign key must be new in its whole database.
      const body = definition
        .replace(/^(?:[^(`]|`[^`]*`)*/, '')
        .replace(/\bconstraint\s+(`[^`]*`|\w+)\s+(?=foreign\s+key)/gi, '');
      await connection.run(modernised(`create table ${staged} ${body}`));
      made.push({ name, staged, replaced });
      const { columns } = await connection.run(`select * from ${staged} limit 0`);
      const loading = columns.map(({ name: column, kind }): LoadingColumn => ({
        name: column,
        sql: quoted(column),
        literal: (value) =>
          typeof value !== 'string'
            ? value.number
            : kind === 'binary'
              ? bytesLiteral({ isSqlite: true }, value)
              : sqlLiteral(decode(value), 'mysql'),
      }));
      return { sql: staged, columns: loading };
    },
    readTimesAsUtc: () => connection.run("set time_zone = '+00:00'"),
    async insert(sql) {
      await connection.run(sql);
      // It would store a "?" for a character that the table's character set lacks.
      const loss = (await connection.run('show warnings')).rows.find(
        ([, code, text]) => code === INCORRECT_STRING && String(text).includes('string'),
      );
      if (loss)
        throw new PortError(
          'failed',
          String(loss[2]).replace(/ for column .*\.(`[^`]*`).*/, ' for the character set of column $1'),
        );
    },
    async commit() {
      // A table that is renamed takes along the foreign keys that point to it.
      if (hasForeignKeys) await drop(made.flatMap(({ replaced }) => replaced ?? []));
      const renamings = made.flatMap(({ name, staged, replaced }) => [
        ...(replaced === undefined || hasForeignKeys ? [] : [`${quoted(replaced)} to ${staged}_old`]),
        `${staged} to ${quoted(name)}`,
      ]);
      await connection.run(`rename table ${renamings.join(', ')}`);
      await dropStaged();
    },
    abandon: () => dropStaged().catch(() => {}),
  };
}
