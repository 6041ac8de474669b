import type { App } from '../app.js';
import type { DBConnection } from '../database.js';

/** An event procedure. */
export type Handler = (app: App) => unknown;

interface AnyField {
  /** The text beside the field, or on a button. */
  readonly label?: string;
  /** Whether it starts left out of the page. */
  readonly hidden?: boolean;
  /** Whether it starts closed to the user. */
  readonly protected?: boolean;
  /** Runs when the user presses the button. */
  readonly onClick?: Handler;
  /** Runs when the user has changed the value. */
  readonly onChange?: Handler;
  /** Runs before `onChange`, and at `setFocus`. */
  readonly onGotFocus?: Handler;
  /** Runs after `onChange`. */
  readonly onLostFocus?: Handler;
  /** Only `fire` runs it, as a page has no such event. */
  readonly onDoubleClick?: Handler;
}

interface Holding<Type, Start> extends AnyField {
  readonly type: Type;
  /** Its value when the form is loaded. */
  readonly value?: Start;
  /** The column that it shows, as in `'Orders.customer'`. `Orders` is one of the form's `tables`. */
  readonly column?: string;
}

interface Choosing {
  /** The entries, joined by `;`. They are numbered from 0, unless one is written as in `Rope=10`. */
  readonly choices?: string;
}

/** A date starts as a text such as `'2003-04-01'`. */
export type FieldDescription =
  | Holding<'text' | 'memo' | 'label' | 'date', string>
  | Holding<'number', number>
  | Holding<'checkbox', boolean>
  | (Holding<'list', number> & Choosing)
  | (Holding<'combo', string> & Choosing)
  | (AnyField & { readonly type: 'button' });

export interface TableDescription {
  /** It must be open when the form is loaded. */
  readonly connection: DBConnection;
  /** Its name in the database. */
  readonly table: string;
  /** The column that tells its rows apart, and gives their order. */
  readonly key: string;
}

export interface FormDescription<Fields = Record<string, FieldDescription>, Table extends string = string> {
  /** No two forms of a program have the same. */
  readonly name: string;
  /** The heading of its page. */
  readonly title?: string;
  readonly tables?: Readonly<Record<Table, TableDescription>>;
  /** In the order in which they are shown. */
  readonly fields: Fields;
  /** Runs when the fields have their start values and the tables are open. */
  readonly onLoad?: Handler;
  /** Runs before the form's values are discarded. */
  readonly onUnload?: Handler;
}

/** Gives a description its type, from which `app.form` knows the form's fields. */
export function describeForm<const Fields extends Record<string, FieldDescription>, Table extends string = never>(
  description: FormDescription<Fields, Table>,
): FormDescription<Fields, Table> {
  return description;
}
