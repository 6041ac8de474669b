// What the compiler tells the runtime of a form application. Its texts are the bytes of UTF-8.
import type { PageContext } from '../../core/page.js';
import type { Connection } from '../database/connection.js';

export const FIELD_TYPES = ['text', 'memo', 'number', 'date', 'checkbox', 'list', 'combo', 'label', 'button'] as const;
export const FIELD_EVENTS = ['Click', 'DoubleClick', 'Change', 'GotFocus', 'LostFocus'] as const;
export const FORM_EVENTS = ['Load', 'Unload'] as const;

export type FieldType = (typeof FIELD_TYPES)[number];
export type FieldEvent = (typeof FIELD_EVENTS)[number];
export type FormEvent = (typeof FORM_EVENTS)[number];

export type Handler = (page: PageContext) => unknown;

/** One entry of `fields` in `NAME.form.json`. */
export interface FieldDescription {
  readonly id?: number;
  readonly name: string;
  readonly type: FieldType;
  readonly label?: string;
  readonly value?: string | number | boolean;
  /** The entries of a list, joined by `;`. */
  readonly choices?: string;
  /** `Table.column`. */
  readonly column?: string;
  readonly hidden?: boolean;
  readonly protected?: boolean;
}

export interface TableDescription {
  /** One of the project's connections. */
  readonly connection: string;
  readonly table: string;
  /** The column that tells the rows apart. */
  readonly key: string;
}

/** `NAME.form.json`. */
export interface FormDescription {
  readonly id?: number;
  readonly title?: string;
  readonly tables?: Readonly<Record<string, TableDescription>>;
  readonly fields: readonly FieldDescription[];
}

export interface FieldDefinition extends FieldDescription {
  readonly events?: Readonly<Partial<Record<FieldEvent, Handler>>>;
}

export interface TableDefinition extends Omit<TableDescription, 'connection'> {
  /** A connection, or the module-level variable that holds it. */
  readonly connection: string | Connection;
}

export interface FormDefinition {
  readonly name: string;
  readonly title?: string;
  readonly tables?: Readonly<Record<string, TableDefinition>>;
  readonly fields: readonly FieldDefinition[];
  readonly events?: Readonly<Partial<Record<FormEvent, Handler>>>;
}

export interface ApplicationDefinition {
  /** Makes the module-level variables, blank, and has no other effect. */
  readonly create: Handler;
  /** Gives those variables their start values, and runs `Main`. */
  readonly start: Handler;
  readonly forms: readonly FormDefinition[];
}

/** Whether the user can change a field of this type. */
export function isInput(type: FieldType): boolean {
  return type !== 'label' && type !== 'button';
}
