import type { SqlColumn } from '../../ports/sql.js';
import { type Column, kindOf } from '../columns.js';
import type { Statement } from '../syntax/ast.js';
import { quoteName, quoteText } from '../target.js';
import { wrong } from '../untranslatable.js';
import { translateChange } from './change.js';
import { alterTable, defineTable } from './define.js';
import { translateInsert } from './insert.js';
import type { Plan } from './plan.js';
import { type Context, tableNamed } from './scope.js';
import { scopeOf, translateQuery } from './select.js';

const textColumns = (...names: string[]): SqlColumn[] => names.map((name) => ({ name, kind: 'text' }));
const defining = (statements: readonly string[]): Plan => ({
  steps: statements.map((sql) => ({ sql })),
  changesTables: true,
});

/** Throws an `Untranslatable`. */
export function translateStatement(context: Context, statement: Statement, tableNames: readonly string[]): Plan {
  const { target, findTable } = context;
  switch (statement.kind) {
    case 'Select':
    case 'Union': {
      const { sql, fields } = translateQuery(statement, scopeOf(context), true);
      const columns = fields.map(({ name, term }) => ({
        name,
        kind: kindOf(term.type),
        isNullable: term.stored?.isNullable,
      }));
      return { steps: [{ sql, gives: 'rows' }], columns };
    }
    case 'Insert':
      return translateInsert(context, statement);
    case 'Update':
    case 'Delete':
      return translateChange(context, statement);
    case 'CreateTable': {
      const { creation, keys } = defineTable(context, statement);
      if (!findTable(statement.table) || statement.isTemporary) return defining([...creation, ...keys]);
      return statement.mayExist ? { steps: [] } : wrong(`The table "${statement.table}" already exists.`);
    }
    case 'AlterTable':
      return defining(alterTable(context, statement));
    case 'DropTables': {
      const tables = statement.tables.filter((name) => !statement.mayLack || findTable(name));
      return defining(tables.map((name) => `drop table ${quoteName(tableNamed(context, name).storedName)}`));
    }
    case 'Truncate': {
      const { storedName, columns } = tableNamed(context, statement.table);
      if (!target.isSqlite) return defining([`truncate ${quoteName(storedName)} restart identity`]);
      const hasCounter = columns.some(({ isGenerated, isNative }) => isGenerated && !isNative);
      const reset = `delete from sqlite_sequence where name = ${quoteText(target, storedName)}`;
      return defining([`delete from ${quoteName(storedName)}`, ...(hasCounter ? [reset] : [])]);
    }
    case 'Describe':
      return {
        steps: [],
        columns: textColumns('Field', 'Type', 'Null', 'Key', 'Default', 'Extra'),
        rows: tableNamed(context, statement.table).columns.map(described),
      };
    case 'ShowTables': {
      const source = (statement.pattern ?? '%').replace(/\\?[^]/g, (part) =>
        part === '%' ? '.*' : part === '_' ? '.' : part.slice(-1).replace(/\W/, '\\$&'),
      );
      const pattern = new RegExp(`^${source.replace(/(\.\*)+/g, '.*')}$`, 'is');
      return {
        steps: [],
        columns: textColumns('Tables'),
        rows: tableNames.filter((name) => pattern.test(name)).map((name) => [name]),
      };
    }
    case 'Transaction':
      return defining([statement.word]);
    // A page's text is converted by the site's character set, whatever the connection's.
    case 'SetNames':
      return { steps: [] };
  }
}

function described(column: Column): (string | null)[] {
  const { name, type, sizes, members, isUnsigned, isZeroFilled, isNullable, isPrimary, isGenerated } = column;
  const details = members?.map((member) => `'${member.replaceAll("'", "''")}'`) ?? sizes;
  const whole = `${type}${details ? `(${details.join()})` : ''}${isUnsigned ? ' unsigned' : ''}${isZeroFilled ? ' zerofill' : ''}`;
  return [
    name,
    whole,
    isNullable ? 'YES' : 'NO',
    isPrimary ? 'PRI' : '',
    column.default ?? null,
    isGenerated ? 'auto_increment' : '',
  ];
}
