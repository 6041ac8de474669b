import { mark, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import type { SqlConnection } from '../../ports/index.js';
import { Fault } from '../../core/problem.js';
import { classOf } from '../scope/cells.js';
import { reasonOf } from '../platform/command.js';
import { borrow, isInTransaction, releaseAll } from '../platform/connections.js';
import { notSaved, storeUnavailable } from '../problems.js';
import { type Cell, type StoredClasses, cellIn, stateOf } from '../scope/state.js';
import { Table } from '../values/table.js';
import { textChange } from '../text/saving.js';
import { textPage } from '../text/units.js';
import { type Edit, isSame, merge } from './edits.js';
import { cookieOf } from './session.js';
import { SessionVariables } from './session-variables.js';
import { type Change, type Store, storeOf } from './store.js';

interface Loan {
  readonly file: string;
  readonly name: string;
  before: Table | undefined;
  readonly cell: Cell;
}

/**
 * Starts a file that uses the visitor's session or login. With no cookie, it costs no query. `dropsLastSelect` says that
 * no page reads `session%database`, which each `select` sets, so that it need not be stored.
 * @builtin acts async
 */
export async function openSession(page: PageContext, dropsLastSelect: boolean = false): Promise<void> {
  const own = pageStoreOf(page);
  own.session.dropsLastSelect ||= dropsLastSelect;
  await own.open(false);
}

/**
 * Starts a file that uses `scheme` or `text` as well. In a site that saves its scheme, `pinsScheme` gives a visitor who
 * has a session a copy of the scheme, which does not follow the saves of others.
 * @builtin acts async
 */
export async function openStore(
  page: PageContext,
  pinsScheme: boolean = false,
  dropsLastSelect: boolean = false,
): Promise<void> {
  const own = pageStoreOf(page);
  own.session.dropsLastSelect ||= dropsLastSelect;
  await own.open(true);
  if (pinsScheme && own.isAvailable) own.session.wantsOwnScheme = true;
}

export function pageStoreOf(page: PageContext): PageStore {
  return (stateOf(page).stored ??= new PageStore(page)) as PageStore;
}

/** One page's view of the store. Its changes are written when it ends, before the reply is sent. */
export class PageStore implements StoredClasses {
  readonly session: SessionVariables;
  readonly store: Store;
  isAvailable = true;
  readonly #page: PageContext;
  readonly #loans = new Map<string, Loan>();
  readonly #postponed: Change[] = [];
  #hasSession = false;
  #hasValues = false;

  constructor(page: PageContext) {
    this.#page = page;
    this.store = storeOf(page.world);
    this.session = new SessionVariables(page);
    page.isRepeatable = false;
    page.atEnd(() => this.#save());
  }

  get token(): string {
    return this.session.row.token;
  }

  /** If the database is down, the page goes on with a guest, and with the values that this process saw last. */
  async open(needsValues: boolean): Promise<void> {
    const page = this.#page;
    const [loadsSession, loadsValues] = [!this.#hasSession, needsValues && !this.#hasValues];
    [this.#hasSession, this.#hasValues] = [true, this.#hasValues || needsValues];
    if (this.isAvailable && (loadsValues || (loadsSession && page.ask(cookieOf)))) {
      try {
        await borrow(page, async (connection) => {
          await (loadsValues ? this.store.refresh(connection) : this.store.prepare(connection));
          if (loadsSession) await this.session.row.load(connection);
        });
      } catch (error) {
        this.isAvailable = false;
        page.report(storeUnavailable(reasonOf(page, error)), page.place);
      }
    }
    if (loadsSession) this.session.show();
    if (loadsValues) this.session.showScheme(this.store.file('scheme:'));
  }

  /** Now, or if the page has a transaction of its own open, when it ends. */
  async commit(changes: readonly Change[]): Promise<void> {
    const postponed = this.#postponed;
    for (const change of changes) postponed.push(change);
    if (isInTransaction(this.#page)) return;
    try {
      await borrow(this.#page, (connection) => this.store.commit(connection, postponed));
      postponed.length = 0;
    } catch (error) {
      postponed.length -= changes.length;
      throw error;
    }
  }

  /** Before a wait, so that others see the page's changes meanwhile. */
  async flush(): Promise<void> {
    const loans = this.#changedLoans();
    if (loans.length === 0 || isInTransaction(this.#page)) return;
    await borrow(this.#page, (connection) => this.#commit(connection, loans));
    for (const loan of loans) {
      loan.before = loan.cell.table?.copy();
      loan.cell.relative = undefined;
      tracked(loan.cell);
    }
  }

  /** After a wait, the variables that the page has not changed are read again. */
  async refresh(): Promise<void> {
    if (!this.#hasValues) return;
    await borrow(this.#page, (connection) => this.store.refresh(connection));
    for (const loan of this.#loans.values()) {
      if (!isSame(loan.before, loan.cell.table)) continue;
      loan.before = this.store.file(loan.file).get(loan.name);
      loan.cell.table = loan.before?.copy();
    }
  }

  cellOf(className: string, written: string): Cell {
    const separator = written.indexOf('&');
    const [file, name] = [plain(written.slice(0, Math.max(separator, 0))), plain(written.slice(separator + 1))];
    if (className !== 'text' && separator < 0) return tracked(cellIn(classOf(this.#page, className), name));
    const key =
      className === 'text' ? `text:${textPage(this.#page, separator < 0 ? undefined : file)}` : `scheme:${file}`;
    if (key === 'scheme:list') return { table: Table.list(this.#schemeFiles().map(mark)) };
    if (name !== '') return this.variable(key, name);
    const names = this.#namesIn(key);
    if (className === 'scheme' && /^\w+$/.test(written.slice(0, -1)))
      for (const each of names) cellIn(classOf(this.#page, file), each).table = this.variable(key, each).table?.copy();
    // A visitor may have chosen a name.
    return { table: Table.list(names.map(mark)) };
  }

  variable(file: string, name: string): Cell {
    const id = `${file.length}:${file}${name}`;
    const known = this.#loans.get(id);
    if (known) return known.cell;
    const before = this.store.file(file).get(name);
    const cell = tracked({ table: before?.copy() });
    this.#loans.set(id, { file, name, before, cell });
    return cell;
  }

  #namesIn(file: string): string[] {
    const lent = [...this.#loans.values()].filter((loan) => loan.file === file).map(({ name }) => name);
    return [...new Set([...this.store.file(file).keys(), ...lent])].filter((name) => this.variable(file, name).table);
  }

  #schemeFiles(): string[] {
    const files = new Set([...this.store.fileNames(), ...Array.from(this.#loans.values(), ({ file }) => file)]);
    return [...files]
      .filter((file) => /^scheme:./.test(file) && this.#namesIn(file).length > 0)
      .map((file) => file.slice('scheme:'.length))
      .sort();
  }

  #changedLoans(): Loan[] {
    const { isPhantom } = this.session;
    return [...this.#loans.values()].filter(
      ({ file, before, cell }) => !isSame(before, cell.table) && !(isPhantom && file.startsWith('text:')),
    );
  }

  async #commit(connection: SqlConnection, loans: readonly Loan[]): Promise<void> {
    const changeOf = ({ file, name, before, cell }: Loan): Change => {
      const edit: Edit = { before, after: cell.table, relative: cell.relative };
      return file.startsWith('text:')
        ? textChange(this.#page, connection, file, name, edit)
        : { file, name, apply: (current) => merge(current, edit) };
    };
    await this.store.commit(connection, [...this.#postponed, ...loans.map(changeOf)]);
    this.#postponed.length = 0;
  }

  async #save(): Promise<void> {
    const page = this.#page;
    const [edits, loans] = [this.session.edits(), this.#changedLoans()];
    // With the store down, the visitor's real session is unknown, and must not be replaced.
    const savesSession = this.isAvailable && this.session.row.needsSaving(edits);
    if (savesSession || this.session.row.isStarted) page.setHeader('cache-control', 'private, no-cache');
    const hasChanges = loans.length > 0 || this.#postponed.length > 0;
    if (!hasChanges && !savesSession) return;
    try {
      await releaseAll(page);
      await borrow(page, async (connection) => {
        await (hasChanges ? this.#commit(connection, loans) : this.store.prepare(connection));
        if (savesSession) await this.session.row.save(connection, edits, this.session.account);
        // Sessions give way to what was stored. That is saved by now, whatever becomes of this.
        else await this.session.row.makeRoom(connection, 0).catch(() => {});
      });
    } catch (error) {
      const reason = reasonOf(page, error);
      // A visitor with no cookie has not needed the store so far, and has no session to lose.
      if (hasChanges || this.session.row.isFound) throw new Fault(notSaved(reason));
      page.report(storeUnavailable(reason), page.place);
    }
  }
}

function tracked(cell: Cell): Cell {
  cell.relative ??= { steps: new Map(), inits: new Set(), hasPushed: false };
  return cell;
}
