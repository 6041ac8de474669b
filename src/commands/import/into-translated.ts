// SQLite and PostgreSQL, in which one transaction can make tables and fill them.

import { type Column, type Table, typeOf } from '../../runtime/mysql/columns.js';
import { localMoment } from '../../runtime/mysql/functions/clock.js';
import { readTable, readTableNames } from '../../runtime/mysql/schema.js';
import { defineTable } from '../../runtime/mysql/statements/define.js';
import { catchUp } from '../../runtime/mysql/statements/insert.js';
import { parseStatement } from '../../runtime/mysql/syntax/parse.js';
import { type Target, countingAliases, quoteName } from '../../runtime/mysql/target.js';
import { isInCalendar, readMoment } from '../../runtime/mysql/terms/constants.js';
import { bytesLiteral, literalFor } from '../../runtime/mysql/terms/storing.js';
import { refuse } from '../../runtime/mysql/untranslatable.js';
import type { SqlConnection } from '../../runtime/ports/sql.js';
import type { Destination, LoadingColumn, Reading } from './destination.js';

export async function intoTranslated(
  connection: SqlConnection,
  { decode, timeZone, warn }: Reading,
): Promise<Destination> {
  const isSqlite = connection.engine === 'sqlite';
  const target: Target = {
    isSqlite,
    charset: 'utf-8',
    timeZone,
    now: Date.now,
    lastInsertId: '0',
    alias: countingAliases(),
  };
  const made: Table[] = [];
  let isUtc = false;
  await connection.begin();

  function inSiteZone(text: string): string {
    const moment = readMoment(text)?.moment ?? '';
    return isInCalendar(moment) ? localMoment(Date.parse(`${moment.replace(' ', 'T')}Z`) / 1000, timeZone) : text;
  }

  function loading(column: Column): LoadingColumn {
    const isBlob = typeOf(column) === 'blob';
    const literal: LoadingColumn['literal'] = (value) => {
      if (typeof value !== 'string') return literalFor(target, column, value.number, true);
      if (isBlob) return bytesLiteral(target, value);
      if (column.type === 'bit')
        return String(Array.from(value).reduce((sum, byte) => sum * 256n + BigInt(byte.charCodeAt(0)), 0n));
      return literalFor(
        target,
        column,
        isUtc && column.type === 'timestamp' ? inSiteZone(value) : decode(value),
        false,
      );
    };
    return { name: column.name, sql: quoteName(column.storedName), literal };
  }

  return {
    tables: await readTableNames(connection),
    async create(name, definition, replaced) {
      const statement = parseStatement(definition);
      if (statement.kind !== 'CreateTable') return refuse('This statement');
      const elements = statement.elements.filter(({ kind }) => kind !== 'Constraint');
      if (elements.length < statement.elements.length) warn(`The foreign keys and checks of "${name}" are left out.`);
      const { table, creation, keys } = defineTable({ target, findTable: () => undefined }, { ...statement, elements });
      if (replaced !== undefined)
        await connection.run(
          `drop table ${quoteName((await readTable(connection, replaced))?.storedName ?? replaced)}`,
        );
      for (const sql of [...creation, ...keys]) await connection.run(sql);
      made.push(table);
      return { sql: quoteName(table.storedName), columns: table.columns.map(loading) };
    },
    readTimesAsUtc: () => Promise.resolve((isUtc = true)),
    insert: (sql) => connection.run(sql),
    async commit() {
      for (const table of isSqlite ? [] : made) {
        const key = table.columns.find(({ isGenerated }) => isGenerated);
        if (key) await connection.run(catchUp(table, key));
        await connection.run(`analyze ${quoteName(table.storedName)}`);
      }
      await connection.commit();
    },
    abandon: () => connection.release(),
  };
}
