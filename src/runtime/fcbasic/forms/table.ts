import { lowerAscii, toUnicode } from '../../../text/bytes.js';
import type { PageContext } from '../../core/page.js';
import { type Column, column, columnData, columnName } from '../database/columns.js';
import { type Connection, calling, linkOf } from '../database/connection.js';
import { Statement, executeSql, move, openStatement } from '../database/statement.js';
import { inward, outward } from '../platform/grants.js';
import { failure } from '../program/errors.js';
import { type Dynamic, valueText } from '../values/dynamic.js';
import type { TableDefinition } from './definition.js';
import type { Field } from './field.js';
import type { Form } from './form.js';

export type Move = Parameters<typeof move>[1];

export interface TableState {
  readonly statement: Statement;
  /** The table's name, as the database spells it. */
  readonly spelling: string;
  /** Whether `AddNew` has begun a row. */
  isNew: boolean;
  /** What each bound field was given, which tells whether it has been changed since. */
  filled: Record<string, string | number | undefined>;
}

const closed = (): TableState => ({ statement: new Statement(), spelling: '', isNew: false, filled: {} });

/** The rows of a database's table, with the fields that show the current one. */
export class Table {
  readonly form: Form;
  readonly name: string;
  state = closed();
  readonly #description: TableDefinition;

  constructor(form: Form, name: string, description: TableDefinition) {
    this.form = form;
    this.name = name;
    this.#description = description;
  }

  async refresh(place: string): Promise<void> {
    const link = linkOf(this.#connection, place);
    let [table, key] = [toUnicode(this.#description.table), toUnicode(this.#description.key)];
    // It alone minds the case of a quoted name, though not in the statement that made the table.
    if (link.engine === 'postgres') {
      table = spelt(table, await calling(place, () => link.tables()));
      const columns = await calling(place, () => link.columns(table));
      key = spelt(
        key,
        columns.map(({ name }) => name),
      );
    }
    this.state = { ...closed(), spelling: inward(this.#page, table) };
    await this.#select(inward(this.#page, key), place);
    this.#fill(place);
  }

  close(): void {
    this.state = closed();
  }

  move(how: Move, place: string): void {
    move(this.state.statement, how, place);
    this.#fill(place);
  }

  addNew(place: string): void {
    const { statement } = this.state;
    statement.check(place);
    this.#fill(place, true);
    for (const index of statement.result.columns.keys()) statement.edits.set(index, undefined);
  }

  async update(place: string): Promise<void> {
    const { isNew, statement } = this.state;
    const keyColumn = this.#column(this.#description.key, place);
    const keyName = columnName(this.#page, keyColumn);
    const old = isNew ? undefined : this.#currentKey(place);
    const values = this.#changes(place);
    const given = values.get(keyColumn.index);
    if (isNew && (given === '' || given === 0)) values.delete(keyColumn.index);
    const names = Array.from(values.keys(), (index) =>
      this.#quoted(columnName(this.#page, column(this.#page, statement, index + 1, place)), place),
    );
    const [table, key] = [this.#quoted(this.state.spelling, place), this.#quoted(keyName, place)];

    let current = values.get(keyColumn.index) ?? old;
    if (isNew) {
      const made = await this.#insert(table, names, [...values.values()], key, place);
      current ??= made;
    } else if (names.length > 0) {
      const changes = names.map((name) => `${name} = ?`).join(', ');
      await this.#run(`update ${table} set ${changes} where ${key} = ?`, [...values.values(), old], place);
    }
    await this.#select(keyName, place);
    const isFound = this.#standOn(keyColumn.index, current, place);
    this.#fill(place);
    if (!isFound && !isNew) throw failure(3021, place, `The row has meanwhile been deleted from ${this.name}.`);
  }

  async delete(place: string): Promise<void> {
    const { statement, spelling } = this.state;
    const current = this.#currentKey(place);
    const key = this.#quoted(columnName(this.#page, this.#column(this.#description.key, place)), place);
    await this.#run(`delete from ${this.#quoted(spelling, place)} where ${key} = ?`, [current], place);
    const { row, result } = statement;
    statement.hold({ ...result, rows: result.rows.toSpliced(row, 1) });
    statement.row = Math.max(0, Math.min(row, statement.result.rows.length - 1));
    this.#fill(place);
  }

  get #page(): PageContext {
    return this.form.page;
  }

  get #connection(): Connection | undefined {
    return this.form.application.connection(this.#description);
  }

  *#bindings(place: string): Generator<readonly [Field, Column]> {
    for (const field of this.form.fields.values()) {
      const [, table = '', name = ''] = /^(\w+)\.(.*)$/s.exec(field.definition.column ?? '') ?? [];
      if (lowerAscii(table) === lowerAscii(this.name)) yield [field, this.#column(name, place)];
    }
  }

  #column(name: string, place: string): Column {
    return column(this.#page, this.state.statement, inward(this.#page, toUnicode(name)), place);
  }

  #currentKey(place: string): Dynamic {
    const key = this.#column(this.#description.key, place);
    const { isNew, statement } = this.state;
    if (isNew || statement.result.rows.length === 0)
      throw failure(3021, place, `${this.name} stands on no stored row. AddNew begins one, and Update stores it.`);
    // An assigned key is the new one.
    const unedited = Object.assign(new Statement(), statement, { edits: new Map() });
    return columnData(this.#page, { ...key, statement: unedited }, place);
  }

  #fill(place: string, isNew = false): void {
    const { state } = this;
    const hasRow = !isNew && state.statement.result.rows.length > 0;
    state.isNew = isNew;
    state.statement.edits.clear();
    for (const [field, bound] of this.#bindings(place)) {
      field.take(hasRow ? columnData(this.#page, bound, place) : undefined, place);
      state.filled[field.definition.name] = field.state.value;
    }
  }

  /** By the index of the column. What was not changed is not written, so NULLs and the changes of others stay. */
  #changes(place: string): Map<number, Dynamic> {
    const { isNew, filled, statement } = this.state;
    const values = new Map<number, Dynamic>();
    for (const [field, { index }] of this.#bindings(place)) {
      const { name, type } = field.definition;
      const isOffered = isNew && field.isEnabled && type !== 'label';
      if (isOffered || field.state.value !== filled[name]) values.set(index, field.data);
    }
    for (const [index, data] of statement.edits) if (data !== undefined || !isNew) values.set(index, data);
    return values;
  }

  /** Gives the key that the database has made. */
  async #insert(table: string, names: string[], values: Dynamic[], key: string, place: string): Promise<Dynamic> {
    const { engine } = linkOf(this.#connection, place);
    const row =
      names.length === 0 && engine !== 'mysql'
        ? 'default values'
        : `(${names.join(', ')}) values (${names.map(() => '?').join(', ')})`;
    const returning = engine === 'mysql' ? '' : ` returning ${key}`;
    const done = await this.#run(`insert into ${table} ${row}${returning}`, values, place);
    return returning ? columnData(this.#page, column(this.#page, done, 1, place), place) : done.result.insertId;
  }

  async #select(key: string, place: string): Promise<void> {
    const { spelling } = this.state;
    const query = `select * from ${this.#quoted(spelling, place)} order by ${this.#quoted(key, place)}`;
    await this.#run(query, [], place, this.state.statement);
  }

  #standOn(index: number, key: Dynamic, place: string): boolean {
    const { statement } = this.state;
    const keyColumn = column(this.#page, statement, index + 1, place);
    for (statement.row = 0; statement.row < statement.result.rows.length; statement.row++)
      if (valueText(columnData(this.#page, keyColumn, place)) === valueText(key)) return true;
    statement.row = 0;
    return false;
  }

  async #run(sql: string, values: readonly Dynamic[], place: string, statement = new Statement()): Promise<Statement> {
    linkOf(this.#connection, place);
    openStatement(statement, this.#connection as Connection, place);
    await executeSql(this.#page, statement, sql, place, ...values);
    return statement;
  }

  #quoted(name: string, place: string): string {
    const mark = linkOf(this.#connection, place).engine === 'mysql' ? '`' : '"';
    return inward(this.#page, mark + outward(this.#page, name).replaceAll(mark, mark + mark) + mark);
  }
}

function spelt(name: string, known: readonly string[]): string {
  return known.includes(name) ? name : (known.find((each) => each.toLowerCase() === name.toLowerCase()) ?? name);
}
