// Ports that put a journal between a program and the world. A connection or a file is opened only when the journal
// cannot answer for it, so one that an earlier request opened is simply opened again.
import type { FileMode, FilePort, OpenFile } from '../../../ports/files.js';
import type { Ports } from '../../../ports/ports.js';
import { codeOf } from '../../../ports/sql-text.js';
import type { SqlConnection, SqlEngine, SqlPort, SqlResult, TableColumn } from '../../../ports/sql.js';
import type { Journal } from './journal.js';

export interface LinkState {
  readonly name: string | undefined;
  readonly engine: SqlEngine;
  isReadOnly: boolean;
}

const BEGINS = /^(begin|start\s+transaction)\b/i;
const ENDS = /^(commit|end|abort|rollback(?!.*\bto\b))\b/is;

export class JournalledPorts {
  readonly ports: Ports;
  readonly links = new Set<JournalledLink>();
  readonly journal: Journal;
  readonly sql: SqlPort;
  readonly #files = new Set<OpenFile>();

  constructor(real: Ports, journal: Journal) {
    const { batchAdmin } = real;
    this.journal = journal;
    this.sql = real.sql;
    this.ports = {
      ...real,
      folder: (path) => this.#folder(() => real.folder(path)),
      sql: { ...real.sql, connect: (name) => this.#connect(name) },
      mail: {
        send: (message) => journal.onceWaiting(`mail ${JSON.stringify(message)}`, () => real.mail.send(message)),
      },
      batchAdmin: batchAdmin && ((line) => journal.onceWaiting(`admin ${line}`, async () => batchAdmin(line))),
    };
  }

  async close(): Promise<void> {
    for (const file of this.#files) file.close();
    await Promise.all(Array.from(this.links, (link) => link.release()));
  }

  async #connect(name: string | undefined): Promise<SqlConnection> {
    let real: SqlConnection | undefined;
    const open = async (): Promise<SqlEngine> => (real = await this.sql.connect(name)).engine;
    const engine = await this.journal.onceWaiting(`connect ${name}`, open);
    return new JournalledLink(this, { name, engine, isReadOnly: false }, real);
  }

  #folder(folder: () => FilePort): FilePort {
    return {
      copy: (...args) => this.journal.once(`copy ${args.join(' ')}`, () => folder().copy(...args)),
      open: (path, mode) => this.#open((how) => folder().open(path, how), path, mode),
    };
  }

  #open(open: (mode: FileMode) => OpenFile, path: string, mode: FileMode): OpenFile {
    const { journal } = this;
    let real: OpenFile | undefined;
    journal.once(`open ${mode} ${path}`, () => void (real = open(mode)));
    // To create it again would empty it.
    const live = (): OpenFile => (real ??= open(mode === 'create' ? 'update' : mode));
    const file: OpenFile = {
      size: () => journal.once('size', () => live().size()),
      read: (position, length) => journal.once(`read ${position} ${length}`, () => live().read(position, length)),
      write: (position, bytes) =>
        journal.once(`write ${position} ${bytes.length}`, () => live().write(position, bytes)),
      close: () => {
        if (this.#files.delete(file)) real?.close();
      },
    };
    this.#files.add(file);
    return file;
  }
}

export class JournalledLink implements SqlConnection {
  readonly state: LinkState;
  isInTransaction = false;
  readonly #owner: JournalledPorts;
  #real: SqlConnection | undefined;

  constructor(owner: JournalledPorts, state: LinkState, real?: SqlConnection) {
    this.state = state;
    this.#owner = owner;
    this.#real = real;
    owner.links.add(this);
  }

  get engine(): SqlEngine {
    return this.state.engine;
  }

  async run(...[statement, onRow]: Parameters<SqlConnection['run']>): Promise<SqlResult> {
    const { isReplaying } = this.#owner.journal;
    const result = await this.#once(JSON.stringify(statement), (link) => link.run(statement, onRow));
    if (isReplaying && onRow) for (const row of result.rows) onRow(row);
    // A program can also begin and end a transaction in its own SQL.
    const code = typeof statement === 'string' ? codeOf(statement, this.engine).trimStart() : '';
    this.isInTransaction = BEGINS.test(code) || (this.isInTransaction && !ENDS.test(code));
    return result;
  }

  tables(): Promise<string[]> {
    return this.#once('tables', (link) => link.tables());
  }

  columns(table: string): Promise<TableColumn[]> {
    return this.#once(`columns ${table}`, (link) => link.columns(table));
  }

  async begin(): Promise<void> {
    await this.#once('begin', (link) => link.begin());
    this.isInTransaction = true;
  }

  commit(): Promise<void> {
    this.isInTransaction = false;
    return this.#once('commit', (link) => link.commit());
  }

  rollback(): Promise<void> {
    this.isInTransaction = false;
    return this.#once('rollback', (link) => link.rollback());
  }

  async setReadOnly(isReadOnly: boolean): Promise<void> {
    await this.#once(`read only ${isReadOnly}`, (link) => link.setReadOnly(isReadOnly));
    this.state.isReadOnly = isReadOnly;
  }

  async release(): Promise<void> {
    this.#owner.links.delete(this);
    await this.#real?.release();
  }

  #once<Value>(question: string, act: (link: SqlConnection) => Promise<Value>): Promise<Value> {
    return this.#owner.journal.onceWaiting(question, async () => {
      if (!this.#real) {
        this.#real = await this.#owner.sql.connect(this.state.name);
        if (this.state.isReadOnly) await this.#real.setReadOnly(true);
      }
      return act(this.#real);
    });
  }
}
