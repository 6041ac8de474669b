import { toUnicode } from '../../../text/bytes.js';
import { quote } from '../../core/problem.js';
import { inward } from '../platform/grants.js';
import { failure } from '../program/errors.js';
import { toLong } from '../values/conversions.js';
import { type Dynamic, valueText, valueToDate, valueToDouble } from '../values/dynamic.js';
import type { FieldDefinition, FieldEvent } from './definition.js';
import type { Form } from './form.js';
import { type Entry, entriesOf } from './lists.js';

export type Flag = 'Hidden' | 'Protected' | 'Bold' | 'Italic' | 'Underline';

/** All of a field that a program or the user can change. */
export interface FieldState {
  /** A list that has had no entries yet has none. */
  value: string | number | undefined;
  caption: string;
  list: string;
  flags: Partial<Record<Flag, boolean>>;
  /** The attributes that have no effect on the page. */
  stored: Record<string, number>;
}

const TRUE = /^(t|true|y|yes)$/i;

export class Field {
  readonly form: Form;
  readonly definition: FieldDefinition;
  state: FieldState = { value: undefined, caption: '', list: '', flags: {}, stored: {} };
  #parsed: { readonly list: string; readonly entries: readonly Entry[] } | undefined;

  constructor(form: Form, definition: FieldDefinition) {
    this.form = form;
    this.definition = definition;
  }

  reset(place: string): void {
    const { label = '', choices = '', value, hidden, protected: isProtected } = this.definition;
    const own = (text: string): string => inward(this.form.page, toUnicode(text));
    const flags = { Hidden: hidden === true, Protected: isProtected === true };
    this.state = { value: undefined, caption: own(label), list: own(choices), flags, stored: {} };
    this.take(typeof value === 'string' ? own(value) : typeof value === 'boolean' ? -Number(value) : value, place);
  }

  /** Whether the user can reach it. */
  get isEnabled(): boolean {
    return !this.state.flags.Hidden && !this.state.flags.Protected;
  }

  get entries(): readonly Entry[] {
    const { list } = this.state;
    if (this.#parsed?.list !== list) this.#parsed = { list, entries: entriesOf(list) };
    return this.#parsed.entries;
  }

  /** A number that came from a description or a table waits for its entry, which the Load event may yet add. */
  get chosen(): Entry | undefined {
    return this.entries.find(({ number }) => number === this.state.value) ?? this.entries[0];
  }

  get value(): string | number {
    return this.definition.type === 'list' ? (this.chosen?.number ?? -1) : (this.state.value ?? '');
  }

  set value(value: string | number) {
    const { type } = this.definition;
    this.state.value = type === 'checkbox' ? (value === 0 ? 0 : -1) : value;
    if (type === 'list') this.state.value = this.chosen?.number;
  }

  /** The value with its type, as a database takes it. */
  get data(): Dynamic {
    const { value } = this;
    if (this.definition.type === 'date') return value === 0 ? undefined : { date: Number(value) };
    return this.definition.type === 'checkbox' ? Math.abs(Number(value)) : value;
  }

  get text(): string {
    return this.definition.type === 'list'
      ? (this.chosen?.label ?? '')
      : valueText(this.definition.type === 'date' ? this.data : this.value);
  }

  setText(text: string, place: string): void {
    if (this.definition.type !== 'list') return this.take(text, place);
    const entry = this.entries.find(({ label }) => label === text);
    if (!entry) throw failure(5, place, `The list ${this.definition.name} has no entry ${quote(text)}.`);
    this.value = entry.number;
  }

  setList(list: string): void {
    const { state } = this;
    const isWaiting = state.value !== undefined && state.value !== this.chosen?.number;
    if (this.definition.type !== 'list' || isWaiting) return void (state.list = list);
    const number = this.chosen?.number;
    state.list = list;
    if (number !== undefined) this.value = number;
  }

  /** An entry at the end changes no number, so a long list need not be read again for each. */
  addEntry(entry: string): void {
    const { state } = this;
    state.list = state.list === '' ? entry : `${state.list};${entry}`;
  }

  /** Converts a value of any type. Nothing, or an empty text, makes the field blank. */
  take(data: Dynamic, place: string): void {
    const given = data === '' ? undefined : data;
    const { state } = this;
    switch (this.definition.type) {
      case 'number':
        return void (state.value = valueToDouble(given, place));
      case 'date':
        return void (state.value = valueToDate(given, place));
      case 'checkbox':
        return void (this.value = typeof given === 'object' ? -1 : truthOf(given));
      case 'list':
        return void (state.value = given === undefined ? given : toLong(valueToDouble(given, place), place));
      default:
        state.value = valueText(given);
    }
  }

  fire(event: FieldEvent, place: string): Promise<void> {
    return this.form.application.fire(this.definition.events?.[event], place);
  }
}

/** Databases spell truth in many ways. */
function truthOf(data: string | number | bigint | undefined): number {
  return Number(data ?? 0) || Number(TRUE.test(String(data)) || data === '\x01');
}
