import type { Form as Exact } from '../../../fcbasic/forms/form.js';
import { type App, inTime } from '../app.js';
import { NO_PLACE } from '../limits.js';
import type { FieldDescription } from './description.js';
import { type FieldTypes, fieldOver } from './fields.js';
import { Table } from './table.js';

type FieldsOf<Described> = {
  readonly [Name in keyof Described]: Described[Name] extends FieldDescription
    ? FieldTypes[Described[Name]['type']]
    : never;
};

/** One visitor's copy of a form. The page that answers a request is the visible form that was shown last. */
export class Form<Fields = Record<never, never>, Tables extends string = never> {
  /** They can be taken at any time, and used while the form is loaded. */
  readonly fields: FieldsOf<Fields>;
  /** The same holds for these. */
  readonly tables: Readonly<Record<Tables, Table>>;

  readonly #app: App;
  readonly #form: Exact;

  constructor(app: App, form: Exact) {
    this.#app = app;
    this.#form = form;
    const fields = Array.from(form.fields, ([name, field]) => [name, fieldOver(app, field)]);
    const tables = Array.from(form.tables, ([name, table]) => [name, new Table(app, table)]);
    this.fields = Object.fromEntries(fields) as FieldsOf<Fields>;
    this.tables = Object.fromEntries(tables) as Record<Tables, Table>;
  }

  /** The heading of its page. Loading the form sets it. */
  get title(): string {
    return this.#app.codec.decode(this.#form.title);
  }

  set title(title: string) {
    this.#form.title = this.#app.codec.encode(title);
  }

  /** Gives the fields their start values, opens the tables and runs `onLoad`. A form that is loaded stays as it is. */
  async load(): Promise<this> {
    await inTime(this.#app, this.#form.load(NO_PLACE));
    return this;
  }

  /** Runs `onUnload`, and discards the form's values. With no form left visible, the application ends. */
  unload(): Promise<void> {
    return inTime(this.#app, this.#form.unload(NO_PLACE));
  }

  /** Loads the form, and puts it in front of the others. It does not wait for the user. */
  async show(): Promise<void> {
    await this.load();
    this.#form.show();
  }

  /** Takes the form away, and keeps its values. */
  async hide(): Promise<void> {
    await this.load();
    this.#form.hide();
  }
}
