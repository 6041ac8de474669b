import { toUnicode } from '../../../text/bytes.js';
import type { PageContext } from '../../core/page.js';
import { inward } from '../platform/grants.js';
import { failure } from '../program/errors.js';
import type { Application } from './application.js';
import type { FormDefinition } from './definition.js';
import { Field, type FieldState } from './field.js';
import { Table, type TableState } from './table.js';

/** What a loaded form keeps between requests. */
export interface FormState {
  readonly title: string;
  readonly shownAt: number;
  readonly fields: readonly (readonly [name: string, type: string, state: FieldState])[];
  readonly tables: readonly (readonly [name: string, state: TableState])[];
}

export class Form {
  readonly application: Application;
  readonly definition: FormDefinition;
  readonly fields: ReadonlyMap<string, Field>;
  readonly tables: ReadonlyMap<string, Table>;
  title = '';
  isLoaded = false;
  /** Higher for a form that was shown later, and 0 for one that is not visible. */
  shownAt = 0;
  #isUnloading = false;

  constructor(application: Application, definition: FormDefinition) {
    this.application = application;
    this.definition = definition;
    this.fields = new Map(definition.fields.map((field) => [field.name, new Field(this, field)]));
    this.tables = new Map(
      Object.entries(definition.tables ?? {}).map(([name, table]) => [name, new Table(this, name, table)]),
    );
  }

  get page(): PageContext {
    return this.application.page;
  }

  async load(place: string): Promise<void> {
    if (this.isLoaded) return;
    const { name, title = name, events } = this.definition;
    this.title = inward(this.page, toUnicode(title));
    for (const field of this.fields.values()) field.reset(place);
    for (const table of this.tables.values()) await table.refresh(place);
    this.isLoaded = true;
    await this.application.fire(events?.Load, place);
  }

  async unload(place: string): Promise<void> {
    if (!this.isLoaded || this.#isUnloading) return;
    this.#isUnloading = true;
    try {
      await this.application.fire(this.definition.events?.Unload, place);
    } finally {
      this.#isUnloading = false;
    }
    [this.isLoaded, this.shownAt] = [false, 0];
    for (const table of this.tables.values()) table.close();
  }

  /** A form whose Load event has unloaded it stays away. */
  show(): void {
    if (this.isLoaded) this.shownAt = (this.application.front?.shownAt ?? 0) + 1;
  }

  hide(): void {
    this.shownAt = 0;
  }

  /** One of its fields or tables. */
  part<Part>(parts: ReadonlyMap<string, Part>, name: string, place: string): Part {
    const part = parts.get(name);
    if (part && this.isLoaded) return part;
    const form = this.definition.name;
    throw failure(445, place, part ? `The form ${form} is not loaded.` : `The form ${form} has no ${name}.`);
  }

  save(): FormState {
    return {
      title: this.title,
      shownAt: this.shownAt,
      fields: Array.from(this.fields, ([name, { definition, state }]) => [name, definition.type, state]),
      tables: Array.from(this.tables, ([name, { state }]) => [name, state]),
    };
  }

  /** False, if the form has had other fields or tables. */
  restore({ title, shownAt, fields, tables }: FormState): boolean {
    Object.assign(this, { title, shownAt, isLoaded: true });
    for (const [name, type, state] of fields) {
      const field = this.fields.get(name);
      if (field?.definition.type !== type) return false;
      field.state = state;
    }
    for (const [name, state] of tables) {
      const table = this.tables.get(name);
      if (!table) return false;
      table.state = state;
    }
    return fields.length === this.fields.size && tables.length === this.tables.size;
  }
}
