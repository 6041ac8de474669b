import { plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import type { SqlConnection, SqlEngine } from '../../ports/index.js';
import { classOf } from '../scope/cells.js';
import { type Class, cellIn, stateOf } from '../scope/state.js';
import { Table, trimSpace } from '../values/table.js';
import type { RecordSet } from './record-set.js';
import { splitList } from './sql-lists.js';

export interface Node {
  readonly record: Table;
  readonly level: number;
}

const objectsOf = (): WeakMap<Class, DatabaseObject> => new WeakMap();

export function objectOf(page: PageContext, name: string): DatabaseObject {
  const variables = classOf(page, plain(name).replace(/%$/, ''));
  const objects = page.state(objectsOf);
  const own = name === 'this' ? (stateOf(page).context.self?.name ?? name) : name.replace(/%$/, '');
  if (!objects.has(variables)) objects.set(variables, new DatabaseObject(own, variables));
  return objects.get(variables) as DatabaseObject;
}

/** A class that the `database` command uses, and what it keeps beside the variables. */
export class DatabaseObject {
  /** `dbid`. */
  database = '';
  virtualBase: SqlConnection | undefined;
  records: RecordSet | undefined;
  pushed: Table | undefined;
  tree: readonly Node[] = [];
  /** The table that `fieldlist` was made for. Absent before the first command. */
  listedTable: string | undefined;
  readonly #name: string;
  readonly #variables: Class;

  constructor(name: string, variables: Class) {
    this.#name = name;
    this.#variables = variables;
  }

  get table(): string {
    return this.text('table') || this.#name;
  }

  array(name: string): Table {
    return this.#variables.get(name)?.table ?? new Table();
  }

  text(name: string): string {
    return trimSpace(this.array(name).get('') ?? '');
  }

  /** A field's setting. Names of columns ignore case, and may have their table's in front. */
  setting(name: 'encode' | 'decode' | 'quote', field: string): string | undefined {
    const settings = this.#variables.get(name)?.table;
    return settings && (settings.get(field) ?? settings.copy().ignoringCase().get(field.replace(/^.*\./s, '')));
  }

  /** An array's values, each also cut at its commas. */
  list(name: string, engine: SqlEngine = 'sqlite'): string[] {
    return this.array(name)
      .values()
      .flatMap((value) => splitList(value, engine).map(trimSpace))
      .filter(Boolean);
  }

  set(name: string, value: string | readonly string[]): void {
    cellIn(this.#variables, name).table = typeof value === 'string' ? Table.of(value) : Table.list(value);
  }
}
