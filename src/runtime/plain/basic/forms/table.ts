import * as exact from '../../../fcbasic/forms/members.js';
import type { Table as Exact } from '../../../fcbasic/forms/table.js';
import { type App, inTime } from '../app.js';
import { Column } from '../database.js';
import { NO_PLACE } from '../limits.js';
import { type Value, toDynamic } from '../values.js';

/** The rows of a database's table. Each move fills the fields that are bound to it, and discards their edits. */
export class Table {
  readonly #app: App;
  readonly #own: Exact;

  constructor(app: App, table: Exact) {
    this.#app = app;
    this.#own = table;
  }

  /** How many rows it had when it was last read. */
  get rowCount(): number {
    return exact.tableRowCount(this.#table, NO_PLACE);
  }

  /** Whether the latest move ran past the first row, or there are no rows. */
  get bof(): boolean {
    return exact.isTablePastEnd(this.#table, 'BOF', NO_PLACE);
  }

  /** Whether the latest move ran past the last row, or there are no rows. */
  get eof(): boolean {
    return exact.isTablePastEnd(this.#table, 'EOF', NO_PLACE);
  }

  /** A column of the current row, by its name or by its number from 1. `update` stores what is assigned to its `data`. */
  column(which: Value): Column {
    return new Column(this.#app, exact.tableColumn(this.#table, toDynamic(which, this.#app.codec), NO_PLACE));
  }

  moveFirst(): void {
    this.#table.move('MoveFirst', NO_PLACE);
  }

  /** Past the last row, it stays there and sets `eof`. */
  moveNext(): void {
    this.#table.move('MoveNext', NO_PLACE);
  }

  /** Past the first row, it stays there and sets `bof`. */
  movePrev(): void {
    this.#table.move('MovePrev', NO_PLACE);
  }

  moveLast(): void {
    this.#table.move('MoveLast', NO_PLACE);
  }

  /** Blanks the bound fields for a new row, which `update` inserts. */
  addNew(): void {
    this.#table.addNew(NO_PLACE);
  }

  /** Stores the current or the new row, and stands on it. */
  update(): Promise<void> {
    return inTime(this.#app, this.#table.update(NO_PLACE));
  }

  /** Removes the current row, and stands on the next, or else the last. */
  delete(): Promise<void> {
    return inTime(this.#app, this.#table.delete(NO_PLACE));
  }

  /** Reads the table again, and stands on its first row. */
  refresh(): Promise<void> {
    return inTime(this.#app, this.#table.refresh(NO_PLACE));
  }

  get #table(): Exact {
    return exact.tableOf(this.#own.form, this.#own.name, NO_PLACE);
  }
}
