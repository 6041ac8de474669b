import { plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { accountId } from '../auth/users.js';
import { classOf, emptyClass } from '../scope/cells.js';
import { isTrue } from '../values/operators.js';
import { type Cell, type Class, cellIn } from '../scope/state.js';
import { guest } from '../system/sys.js';
import { Table } from '../values/table.js';
import { type Edit, isSame } from './edits.js';
import { Session } from './session.js';

/** A session as its page sees it: the classes `session` and `scheme`, `sys%auth`, and a few notes of our own. */
export class SessionVariables {
  readonly row: Session;
  /** The common scheme as it was when the session took its copy, or last saved it. */
  readonly schemeBase: Class = new Map();
  dropsLastSelect = false;
  /** Only a session that is stored anyway takes its copy, so that reading costs a guest no write. */
  wantsOwnScheme = false;
  readonly #page: PageContext;
  readonly #notes: Class = new Map();
  #showsScheme = false;

  constructor(page: PageContext) {
    this.#page = page;
    this.row = new Session(page);
  }

  get auth(): Cell {
    return cellIn(classOf(this.#page, 'sys'), 'auth');
  }

  get account(): string {
    const own = (key: string): string => plain(this.note('account').table?.get(key) ?? '');
    return own('username') && accountId(own('username'), own('realm'));
  }

  get isPhantom(): boolean {
    return isTrue(classOf(this.#page, 'session').get('Phantom')?.table?.get('') ?? '');
  }

  /** `account` is `sys%auth` as it was stored, `prompts` are for the editor, and `pinned` says that there is a copy of the scheme. */
  note(name: 'account' | 'prompts' | 'pinned'): Cell {
    return cellIn(this.#notes, name);
  }

  /** What an earlier file of the page has set stays. */
  show(): void {
    this.#fill('session', classOf(this.#page, 'session'));
    this.#fill('note', this.#notes);
    this.auth.table = (this.row.variables.get('auth') ?? guest()).copy().ignoringCase();
  }

  showScheme(stored: ReadonlyMap<string, Table>): void {
    this.#showsScheme = true;
    if (!this.note('pinned').table) return this.reloadScheme(stored);
    this.#fill('base', this.schemeBase);
    this.#fill('scheme', classOf(this.#page, 'scheme'));
  }

  reloadScheme(stored: ReadonlyMap<string, Table>): void {
    for (const variables of [classOf(this.#page, 'scheme'), this.schemeBase]) {
      emptyClass(variables);
      for (const [name, table] of stored) cellIn(variables, name).table = table.copy();
    }
  }

  /** The variables of the common scheme in which the session's copy has changes of its own. */
  schemeEdits(): [name: string, edit: Edit][] {
    return [...classOf(this.#page, 'scheme')]
      .map(([name, { table, relative }]): [string, Edit] => [
        name,
        { before: this.schemeBase.get(name)?.table, after: table?.copy(), relative },
      ])
      .filter(([, { before, after }]) => !isSame(before, after));
  }

  edits(): Map<string, Edit> {
    const needsCopy = this.wantsOwnScheme && (this.row.isStarted || this.#edits().size > 0);
    if (needsCopy || (this.#showsScheme && this.schemeEdits().length > 0)) this.note('pinned').table = Table.of('1');
    return this.#edits();
  }

  #edits(): Map<string, Edit> {
    const classes: Record<string, Class> = { session: classOf(this.#page, 'session'), note: this.#notes };
    if (this.#showsScheme && this.note('pinned').table)
      Object.assign(classes, { scheme: classOf(this.#page, 'scheme'), base: this.schemeBase });
    const edits = new Map<string, Edit>();
    const add = (name: string, { table: after, relative }: Cell, fallback?: Table): void => {
      const before = this.row.variables.get(name);
      if (!isSame(before ?? fallback, after)) edits.set(name, { before, after, relative });
    };
    for (const [prefix, variables] of Object.entries(classes))
      for (const [name, cell] of variables) add(`${prefix}%${name}`, cell);
    if (this.dropsLastSelect) edits.delete('session%database');
    // A new password that no `auth save` has taken.
    this.auth.table?.delete('password');
    add('auth', this.auth, guest());
    return edits;
  }

  #fill(prefix: string, variables: Class): void {
    for (const [name, table] of this.row.variables)
      if (name.startsWith(`${prefix}%`)) cellIn(variables, name.slice(prefix.length + 1)).table ??= table.copy();
  }
}
