import { PortError } from '../../runtime/ports/port-error.js';
import { codeOf } from '../../runtime/ports/sql-text.js';
import type { SqlConnection } from '../../runtime/ports/sql.js';

/** In a database with no tables, none of these can leave anything. */
const LEAVES_NOTHING = /^(select|with|values|insert|replace|update|delete|drop)\b/i;

export interface MissingDatabase {
  readonly name: string;
  /** Whether another connection has made it since. */
  readonly exists: () => boolean;
  readonly create: () => Promise<SqlConnection>;
}

/** Stands for an SQLite database that has no file. It asks an `empty` one, until a statement needs the file. */
export function lazyConnection(empty: SqlConnection, { name, exists, create }: MissingDatabase): SqlConnection {
  let [current, isReadOnly] = [empty, false];

  async function real(): Promise<SqlConnection> {
    if (current !== empty || (isReadOnly && !exists())) return current;
    current = await create();
    await empty.release();
    if (isReadOnly) await current.setReadOnly(true);
    return current;
  }
  const latest = async (): Promise<SqlConnection> => (current === empty && exists() ? real() : current);

  return {
    engine: 'sqlite',
    async run(statement, onRow) {
      const [first] = typeof statement === 'string' ? [statement] : statement;
      const leavesNothing = typeof first === 'string' && LEAVES_NOTHING.test(codeOf(first, 'sqlite'));
      const link = await (leavesNothing ? latest() : real());
      return link.run(statement, onRow).catch((error: unknown) => {
        const isMissing = link === empty && error instanceof PortError && error.message.includes('no such table');
        throw isMissing
          ? new PortError('failed', `There is no database named "${name}", and so ${error.message}`)
          : error;
      });
    },
    tables: async () => (await latest()).tables(),
    columns: async (table) => (await latest()).columns(table),
    begin: async () => (await real()).begin(),
    commit: () => current.commit(),
    rollback: () => current.rollback(),
    setReadOnly: (isOn) => current.setReadOnly((isReadOnly = isOn)),
    release: () => current.release(),
  };
}
