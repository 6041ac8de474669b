// What each statement of a dump does to its destination.

import { isSameName } from '../../runtime/mysql/columns.js';
import { withoutComments } from '../../runtime/mysql/syntax/parse.js';
import { USE_A_SERVER, Untranslatable } from '../../runtime/mysql/untranslatable.js';
import { PortError } from '../../runtime/ports/port-error.js';
import type { Destination, LoadingColumn, LoadingTable, Reading } from './destination.js';
import { DumpFault, type DumpPart, type DumpValue } from './dump-reader.js';

const BATCH_LENGTH = 256 * 1024;
const NAME = /`((?:[^`]|``)+)`|([\w$\x80-\uffff]+)/g;
const CREATE_TABLE = new RegExp(String.raw`^create\s+table\s+(?:if\s+not\s+exists\s+)?(?:${NAME.source})`, 'i');
const INSERT_WORDS = /^(insert|replace)\s+((delayed|ignore|low_priority)\s+)*(into\s+)?|\s*values?\s*$/gi;
/** These only prepare a server for the rest. A table is dropped only for its own `create`, and only with `replace`. */
const PREPARATION =
  /^($|set\b|(un)?lock\s+tables|drop\s|create\s+(database|schema)|alter\s+database|alter\s+table\s.*\s(dis|en)able\s+keys$|commit|begin|start\s+transaction)/i;
const PROGRAM = /^create\s(?:[^(]{0,400}?\s)??(view|trigger|procedure|function|event)\s+(\S+?)[\s(]/i;

interface Loaded extends LoadingTable {
  readonly name: string;
  rows: number;
}

/** Rows that will go into one `insert`. */
interface Batch {
  readonly head: string;
  readonly table: Loaded;
  readonly columns: readonly LoadingColumn[];
  readonly line: number;
  readonly rows: string[];
  lastLine: number;
  length: number;
}

export class Loader {
  readonly tables: Loaded[] = [];
  /** Of the statement that is being loaded. */
  line = 0;
  readonly #destination: Destination;
  readonly #reading: Reading;
  readonly #mayReplace: boolean;
  readonly #leftOut = new Set<string>();
  #database: string | undefined;
  #batch: Batch | undefined;
  /** The database works on one batch while the next is read. */
  #writing: Promise<unknown> = Promise.resolve();

  constructor(destination: Destination, reading: Reading, mayReplace: boolean) {
    this.#destination = destination;
    this.#reading = reading;
    this.#mayReplace = mayReplace;
  }

  async load(part: DumpPart): Promise<void> {
    this.line = part.line;
    try {
      await (part.kind === 'rows' ? this.#addRows(part.head, part.rows) : this.#run(this.#reading.decode(part.text)));
    } catch (error) {
      throw faultAt(part.line, error);
    }
  }

  /** Waits until the database has every row so far. */
  async flush(): Promise<void> {
    await this.#send();
    await this.#writing;
  }

  async #run(text: string): Promise<void> {
    await this.flush();
    const code = withoutComments(text).trim();
    const [, quotedName, bareName] = CREATE_TABLE.exec(code) ?? [];
    const [, kind, program] = (quotedName ?? bareName) ? [] : (PROGRAM.exec(code) ?? []);
    const database = /^use\s+(\S+)/i.exec(code)?.[1];
    // An older mysqldump makes a table to stand in for each view.
    if (/^\/\*!50001 create table/i.test(text)) return;
    if (quotedName ?? bareName) await this.#create(quotedName?.replaceAll('``', '`') ?? bareName ?? '', code);
    else if (kind && program) this.#leaveOut(`The ${kind.toLowerCase()} "${program.replaceAll('`', '')}" is left out.`);
    else if (database) {
      if (database !== (this.#database ??= database))
        throw new DumpFault(this.line, "A second database starts here. Dump only the site's own.");
    } else if (/^set\s+time_zone\s*=\s*['"]\+00:00/i.test(code)) await this.#destination.readTimesAsUtc();
    else if (!PREPARATION.test(code))
      throw new DumpFault(
        this.line,
        `Only tables and their rows can be imported, and not "${code.replace(/\s+/g, ' ').slice(0, 60)}".`,
      );
  }

  async #create(name: string, definition: string): Promise<void> {
    if (this.tables.some((table) => isSameName(table.name, name)))
      throw new DumpFault(this.line, `The dump makes the table "${name}" twice.`);
    const replaced = this.#destination.tables.find((table) => isSameName(table, name));
    if (replaced !== undefined && !this.#mayReplace)
      throw new DumpFault(
        this.line,
        `The database already has a table "${replaced}". To replace it and its rows, give --replace.`,
      );
    this.tables.push({ ...(await this.#destination.create(name, definition, replaced)), name, rows: 0 });
  }

  async #addRows(head: string, rows: readonly DumpValue[][]): Promise<void> {
    for (const row of rows) {
      if (this.#batch && (this.#batch.head !== head || this.#batch.length > BATCH_LENGTH)) await this.#send();
      const batch = (this.#batch ??= this.#startBatch(head));
      const { table, columns } = batch;
      if (row.length !== columns.length)
        throw new DumpFault(
          this.line,
          `A row has ${row.length} values, for ${columns.length} columns of "${table.name}".`,
        );
      const sql = row.map((value, index) => (value === null ? 'null' : columns[index]?.literal(value))).join();
      batch.rows.push(sql);
      batch.length += sql.length;
      batch.lastLine = this.line;
      table.rows++;
    }
  }

  #startBatch(head: string): Batch {
    const names = this.#reading.decode(head).replace(INSERT_WORDS, '').matchAll(NAME);
    const [name = '', ...listed] = Array.from(names, ([, quoted, bare = '']) => quoted?.replaceAll('``', '`') ?? bare);
    const table = this.tables.find((each) => isSameName(each.name, name));
    if (!table)
      throw new DumpFault(
        this.line,
        `The dump has rows for "${name}", but does not make that table. Dump it with its structure.`,
      );
    const columns = listed.map((column) => {
      const found = table.columns.find((each) => isSameName(each.name, column));
      if (!found) throw new DumpFault(this.line, `The table "${name}" has no column "${column}".`);
      return found;
    });
    return {
      head,
      table,
      columns: columns.length > 0 ? columns : table.columns,
      line: this.line,
      lastLine: this.line,
      rows: [],
      length: 0,
    };
  }

  async #send(): Promise<void> {
    const batch = this.#batch;
    if (!batch) return;
    this.#batch = undefined;
    await this.#writing;
    const { table, columns, rows, line, lastLine } = batch;
    this.#writing = this.#destination
      .insert(`insert into ${table.sql} (${columns.map(({ sql }) => sql).join()}) values (${rows.join('),(')})`)
      .catch((error: unknown) => {
        throw faultAt(
          line,
          error,
          `A row of "${table.name}"${lastLine > line ? `, between here and line ${lastLine},` : ''} was refused: `,
        );
      });
    // It is awaited later.
    this.#writing.catch(() => {});
  }

  #leaveOut(message: string): void {
    if (!this.#leftOut.has(message)) this.#reading.warn(message);
    this.#leftOut.add(message);
  }
}

function faultAt(line: number, error: unknown, lead = ''): unknown {
  if (error instanceof PortError) return new DumpFault(line, `${lead}${error.message.replace(/\.?$/, '.')}`);
  if (!(error instanceof Untranslatable)) return error;
  return new DumpFault(line, error.reason === 'wrong' ? error.message : `${error.message} ${USE_A_SERVER}`);
}
