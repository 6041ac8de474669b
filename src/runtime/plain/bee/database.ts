import { mark } from '../../../text/marks.js';
import { database } from '../../bee/database/command.js';
import { fetchRecord, nextRecord, walkRecords } from '../../bee/database/records.js';
import { type Cell, type Class, type UserFunction, cellIn, classesOf, stateOf } from '../../bee/scope/state.js';
import { Table } from '../../bee/values/table.js';
import type { PageContext } from '../../core/page.js';
import { type Text, fromBytes, toBytes, toData } from './bridge.js';
import { type Dict, dictIn, dictOf, tableOf } from './dict.js';
import { NAMES } from './harmless.js';
import { type Matrix, rowsOf } from './matrix.js';
import { Trusted, bytesOf } from './trusted.js';

/** Changes a field's value on its way to or from the database. */
export type Recoder = (value: string) => string | Promise<string>;

/** A string may only name columns, as in `'Walks desc, ID'`. For anything else, use `sql`. */
export type Names = string | Trusted | Dict;

export interface Paging {
  /** The number of the first record, from 1. */
  readonly from?: Text;
  /** Either of these two turns paging on, and fills `page` with links. */
  readonly perPage?: Text;
  readonly perBlock?: Text;
}

/** The name under which the runtime finds the rows to write. No template can spell it. */
const ROWS = 'rows to write';

/** A table of the database, with its settings and the records of its last query. A command never throws: see `page.statusOf`. */
export class Database {
  /** By field, what changes a value before it is written or searched for. */
  readonly encode: Record<string, Recoder> = {};
  /** By field, what changes a value that has been read. */
  readonly decode: Record<string, Recoder> = {};
  /** How each key of `search` is matched, as in `match.q = 'substr:Name'`. */
  readonly match: Dict;
  /** The markup of each kind of link in `page`, with `@page`, `@record` and `@self` in it. */
  readonly pagebar: Dict;
  readonly #context: PageContext;
  readonly #name: string;
  readonly #variables: Class = new Map();

  constructor(context: PageContext, name: string) {
    this.#context = context;
    this.#name = toBytes(name);
    this.match = dictIn(this.#cell('match'), (value) => bytesOf(value, NAMES));
    this.pagebar = dictIn(this.#cell('pagebar'));
  }

  /** The table's name, if it is not the object's own. */
  set table(name: string | Trusted) {
    this.#setNames('table', name);
  }

  /** The field by which `update` and `delete` find a record. */
  set keyfield(name: string | Trusted) {
    this.#setNames('keyfield', name);
  }

  /** The fields to read or write. */
  set fields(names: Names | undefined) {
    this.#setNames('fields', names);
  }

  /** The fields that are written even if a row lacks them, as it does an empty checkbox. */
  set mustfields(names: Names | undefined) {
    this.#setNames('mustfields', names);
  }

  /** The keys under which a record gives its fields. */
  set fieldnames(names: Names | undefined) {
    this.#setNames('fieldnames', names);
  }

  /** The rows of the matrix to write. */
  set keys(names: Names | undefined) {
    this.#setNames('keys', names);
  }

  set orderby(names: Names | undefined) {
    this.#setNames('orderby', names);
  }

  /** A condition, as in ``sql`Price < ${most}` ``. */
  get where(): Trusted {
    return new Trusted(this.#cell('where').table?.get('') ?? '');
  }

  set where(condition: Trusted | undefined) {
    this.#cell('where').table = condition && Table.of(bytesOf(condition));
  }

  /** What follows `select`, up to the condition. */
  set selectfrom(text: Trusted | undefined) {
    this.#cell('selectfrom').table = text && Table.of(bytesOf(text));
  }

  /** `'1'` allows an update or a delete of every record. */
  set wild(flag: string | undefined) {
    this.#cell('wild').table = flag === undefined ? flag : Table.of(toData(flag));
  }

  /** The values to search for, by field or by a key of `match`. */
  get search(): Dict {
    return dictIn(this.#cell('search'), toData);
  }

  set search(values: Dict) {
    this.#cell('search').table = asData(tableOf(values));
  }

  /** How many records the last command found or changed. */
  get numrows(): string {
    return this.#text('numrows');
  }

  /** The key that the last insert generated. */
  get lastseq(): string {
    return this.#text('lastseq');
  }

  /** The links to the other pages of the last query. */
  get page(): Dict {
    return dictOf(this.#cell('page').table);
  }

  /** The columns of the table, or of the last query. */
  get fieldlist(): Dict {
    return dictOf(this.#cell('fieldlist').table);
  }

  get tablelist(): Dict {
    return dictOf(this.#cell('tablelist').table);
  }

  /** Only connects, and fills `tablelist` and `fieldlist`. With `paging`, it moves in the records of the last query. */
  open(paging?: Paging): Promise<void> {
    return this.#run([], paging);
  }

  /** Runs a statement. */
  query(statement: Trusted, paging?: Paging): Promise<void> {
    return this.#run(['query', bytesOf(statement)], paging);
  }

  /** Finds the records that `search` and `where` describe. */
  select(paging?: Paging): Promise<void> {
    return this.#run(['action', 'select'], paging);
  }

  /** Adds a record for each row. */
  insert(matrix: Matrix): Promise<void> {
    return this.#write('insert', matrix);
  }

  /** Writes each row to the record that has its key, or to those that `search` and `where` describe. */
  update(matrix: Matrix): Promise<void> {
    return this.#write('update', matrix);
  }

  /** Removes the record that has the first row's key, or those that `search` and `where` describe. */
  delete(matrix: Matrix = {}): Promise<void> {
    return this.#write('delete', matrix);
  }

  /** The next record of the last query, or an empty array. */
  async next(): Promise<Dict> {
    return dictOf(await fetchRecord(this.#context, this.#lend()));
  }

  /** The remaining records of the last query, or with paging those of this page. */
  async *rows(limit = Infinity): AsyncGenerator<Dict> {
    const walk = { ...walkRecords(this.#context, this.#lend()), cell: { table: undefined } };
    for (let count = 0; count < limit && (this.#lend(), await nextRecord(this.#context, walk)); count++)
      yield dictOf(walk.cell.table);
  }

  #cell(name: string): Cell {
    return cellIn(this.#variables, name);
  }

  #text(name: string): string {
    return fromBytes(this.#cell(name).table?.get(''));
  }

  #setNames(setting: string, names: Names | undefined): void {
    const cell = this.#cell(setting);
    if (names === undefined) cell.table = undefined;
    else if (typeof names !== 'object' || names instanceof Trusted)
      (cell.table ??= new Table()).set('', bytesOf(names, NAMES));
    else cell.table = asData(tableOf(names), NAMES);
  }

  #write(action: string, matrix: Matrix): Promise<void> {
    const rows = Array.from(rowsOf(matrix), ([name, { table }]) => [name, { table: table && asData(table) }] as const);
    classesOf(stateOf(this.#context).context).set(ROWS, new Map(rows));
    return this.#run(['action', action, 'matrix', ROWS]);
  }

  #run(pairs: readonly string[], paging?: Paging): Promise<void> {
    const numbers = [paging?.from, paging?.perPage, paging?.perBlock].map((each) => toData(each ?? ''));
    const seek = paging ? ['seek', numbers.join(',').replace(/,+$/, '')] : [];
    return database(this.#context, this.#context.place, 'name', this.#lend(), ...pairs, ...seek);
  }

  /** Makes this the object that the runtime finds under its name, and gives that name. */
  #lend(): string {
    const { context, functions } = stateOf(this.#context);
    classesOf(context).set(this.#name, this.#variables);
    for (const [setting, recoders] of Object.entries({ encode: this.encode, decode: this.decode })) {
      const names = Object.entries(recoders).map(([field, recode], index) => {
        const name = `${setting} ${index}`;
        functions.set(name, { ...recoding(recode), frame: this.#context.frame });
        return [toBytes(field), name] as const;
      });
      this.#cell(setting).table = Table.from(names);
    }
    return this.#name;
  }
}

function asData(table: Table, harmless?: RegExp): Table {
  return Table.from(table.entries().map(([key, value]) => [key, harmless?.test(value) ? value : mark(value)]));
}

function recoding(recode: Recoder): Omit<UserFunction, 'frame'> {
  async function body(page: PageContext): Promise<void> {
    const { context } = stateOf(page);
    const result = await recode(fromBytes(context.args.text('value')));
    context.results = new Map([['result', { table: Table.of(toData(result)) }]]);
  }
  return { body, supplyDefaults: undefined, waits: true, absolutes: [] };
}
