import type { FieldEvent } from '../../../fcbasic/forms/definition.js';
import type { Field as Exact } from '../../../fcbasic/forms/field.js';
import * as exact from '../../../fcbasic/forms/members.js';
import type { App } from '../app.js';
import type { BasicDate } from '../dates.js';
import { NO_PLACE } from '../limits.js';

const STORED = ['Border', 'Color', 'BackColor', 'FontSize', 'SelStart', 'SelLength'] as const;

/** A button, or what every other field has too. Its form must be loaded, or else any use is error 445. */
export interface Field {
  /** The text beside the field, or on a button. */
  caption: string;
  /** Whether it is left out of the page. */
  hidden: boolean;
  /** Whether it is closed to the user. The code can still change it. */
  protected: boolean;
  bold: boolean;
  italic: boolean;
  underline: boolean;
  /** Attributes that keep what is stored in them, and have no effect on the page. */
  readonly stored: Record<(typeof STORED)[number], number>;
  /** Runs its `onGotFocus`, and gives it the focus on the next page. */
  setFocus(): Promise<void>;
  /** Runs its procedure for an event, if it has one. */
  fire(event: FieldEvent): Promise<void>;
}

export interface ValueField<Value> extends Field {
  /** To assign it causes no event. */
  value: Value;
  /** The value as a text. For a list, the label of the chosen entry. */
  text: string;
}

/** A list's value is the number of its chosen entry, or -1 if it has none. A combo's is its text. */
export interface ListField<Value> extends ValueField<Value> {
  /** The entries, joined by `;`. They are numbered from 0, unless one is written as in `Rope=10`. */
  list: string;
  /** Adds an entry at the end. */
  addItem(entry: string): void;
  /** Removes the first entry that has this label, if there is one. */
  removeItem(label: string): void;
}

/** The field that each `type` of a description makes. */
export interface FieldTypes {
  text: ValueField<string>;
  memo: ValueField<string>;
  label: ValueField<string>;
  number: ValueField<number>;
  date: ValueField<BasicDate>;
  checkbox: ValueField<boolean>;
  list: ListField<number>;
  combo: ListField<string>;
  button: Field;
}

type AnyValue = string | number | boolean;

export function fieldOver({ codec }: App, own: Exact): ListField<AnyValue> {
  const { name, type } = own.definition;
  const field = (): Exact => exact.fieldOf(own.form, name, NO_PLACE);
  const text = (member: 'Caption' | 'List' | 'Text'): PropertyDescriptor => ({
    get: () => codec.decode(exact.fieldText(field(), member)),
    set: (value: string) => exact.setFieldText(field(), member, codec.encode(value), NO_PLACE),
  });
  const flag = (member: Parameters<typeof exact.fieldFlag>[1]): PropertyDescriptor => ({
    get: () => exact.fieldFlag(field(), member),
    set: (value: boolean) => exact.setFieldFlag(field(), member, Number(value)),
  });
  const stored = (member: string): PropertyDescriptor => ({
    get: () => exact.storedAttribute(field(), member),
    set: (value: number) => exact.storeAttribute(field(), member, value),
  });
  const members = {
    get value(): AnyValue {
      const { value } = field();
      return typeof value === 'string' ? codec.decode(value) : type === 'checkbox' ? value !== 0 : value;
    },
    set value(value: AnyValue) {
      exact.setFieldValue(field(), typeof value === 'string' ? codec.encode(value) : Number(value));
    },
    stored: Object.defineProperties({}, Object.fromEntries(STORED.map((member) => [member, stored(member)]))),
    setFocus: () => exact.setFocus(field(), NO_PLACE),
    fire: (event: FieldEvent) => exact.fireEvent(field(), event, NO_PLACE),
    addItem: (entry: string) => exact.changeList(field(), 'AddItem', codec.encode(entry), NO_PLACE),
    removeItem: (label: string) => exact.changeList(field(), 'RemoveItem', codec.encode(label), NO_PLACE),
  };
  return Object.defineProperties(members, {
    caption: text('Caption'),
    list: text('List'),
    text: text('Text'),
    hidden: flag('Hidden'),
    protected: flag('Protected'),
    bold: flag('Bold'),
    italic: flag('Italic'),
    underline: flag('Underline'),
  }) as ListField<AnyValue>;
}
