import type { RowHandler, SqlConnection, SqlResult, SqlValue } from '../ports/sql.js';
import type { Table } from './columns.js';
import { readSqliteDefinitions, readTable, readTableNames } from './schema.js';
import type { Plan, Step } from './statements/plan.js';
import { translateStatement } from './statements/statement.js';
import type { Statement } from './syntax/ast.js';
import { type Target, countingAliases } from './target.js';
import { refuse } from './untranslatable.js';

export type Surroundings = Pick<Target, 'charset' | 'timeZone' | 'now' | 'seeded'>;

const MAX_KNOWN = 1000;
/** SQLite's tables, by the statements that made them. It spares each page a query for each table. */
const known = new Map<string, Table | undefined>();

/** Stops a translation that needs a table which has not been read yet. */
class UnreadTable extends Error {
  readonly table: string;

  constructor(table: string) {
    super(table);
    this.table = table;
  }
}

/** Runs MySQL's statements on one connection to SQLite or PostgreSQL. */
export class Translator {
  /** What `last_insert_id()` gives. */
  #lastInsertId = '0';
  readonly #connection: SqlConnection;
  readonly #surroundings: Surroundings;
  readonly #tables = new Map<string, Table | undefined>();
  #definitions: ReadonlyMap<string, string | undefined> | undefined;

  constructor(connection: SqlConnection, surroundings: Surroundings) {
    this.#connection = connection;
    this.#surroundings = surroundings;
  }

  /** Throws an `Untranslatable`. */
  async plan(statement: Statement): Promise<Plan> {
    const names =
      statement.kind === 'ShowTables' ? (await this.tableNames()).filter((name) => !name.startsWith('ssic_')) : [];
    const findTable = (name: string): Table | undefined => {
      if (!this.#tables.has(name)) throw new UnreadTable(name);
      return this.#tables.get(name);
    };
    for (;;) {
      const isSqlite = this.#connection.engine === 'sqlite';
      const target = { ...this.#surroundings, isSqlite, lastInsertId: this.#lastInsertId, alias: countingAliases() };
      try {
        return translateStatement({ target, findTable }, statement, names);
      } catch (error) {
        if (error instanceof RangeError) refuse('So large a statement');
        if (!(error instanceof UnreadTable)) throw error;
        await this.table(error.table);
      }
    }
  }

  /** Sorted, and as pages spelt them. */
  async tableNames(): Promise<string[]> {
    if (this.#connection.engine !== 'sqlite') return readTableNames(this.#connection);
    this.#definitions = await readSqliteDefinitions(this.#connection);
    return [...this.#definitions.keys()].sort();
  }

  async table(name: string): Promise<Table | undefined> {
    if (this.#tables.has(name)) return this.#tables.get(name);
    const definition = this.#definitions?.get(name);
    const table = known.get(definition ?? '') ?? (await readTable(this.#connection, name));
    if (known.size >= MAX_KNOWN) known.clear();
    // Another page may have altered it since the list was read.
    if (definition && table?.definition === definition) known.set(definition, table);
    this.#tables.set(name, table);
    return table;
  }

  async run(plan: Plan, onRow?: RowHandler): Promise<SqlResult> {
    let [rows, changed] = [plan.rows ?? [], 0];
    let [generated, given]: (SqlValue | undefined)[] = [];
    if (plan.changesTables) this.forget();
    await this.#together(plan.steps, async ({ sql, gives }) => {
      const result = await this.#connection.run(sql, gives === 'rows' ? onRow : undefined);
      if (gives === 'rows') rows = result.rows;
      else if (gives) changed += gives === 'count' ? result.changed : result.rows.length;
      if (gives === 'generated keys') generated ??= result.rows[0]?.[0];
      if (gives === 'given keys') given = result.rows.at(-1)?.[0];
    });
    if (generated !== undefined) this.#lastInsertId = String(generated);
    const key = generated ?? given;
    return { columns: plan.columns ?? [], rows, changed, insertId: key === undefined ? undefined : String(key) };
  }

  /** After a statement that may have changed the tables. */
  forget(): void {
    this.#tables.clear();
    this.#definitions = undefined;
  }

  async #together(steps: readonly Step[], run: (step: Step) => Promise<void>): Promise<void> {
    const connection = this.#connection;
    if (steps.length <= 1) return steps[0] && run(steps[0]);
    // Outside a transaction, SQLite's savepoint starts one, and PostgreSQL's is refused.
    const isNested = await connection.run('savepoint ssic').then(
      () => true,
      () => connection.begin().then(() => false),
    );
    try {
      for (const step of steps) await run(step);
      await (isNested ? connection.run('release ssic') : connection.commit());
    } catch (error) {
      const undo = isNested
        ? connection.run('rollback to ssic').then(() => connection.run('release ssic'))
        : connection.rollback();
      // The first fault is the one to tell of.
      await undo.catch(() => {});
      throw error;
    }
  }
}
