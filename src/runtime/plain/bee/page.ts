import type { Codec } from '../../../text/codec.js';
import { mark } from '../../../text/marks.js';
import { hasAccess } from '../../bee/auth/access.js';
import { login, logout } from '../../bee/auth/commands.js';
import { exit } from '../../bee/flow/includes.js';
import { step } from '../../bee/limits.js';
import { mailto } from '../../bee/platform/mail.js';
import { sleep } from '../../bee/platform/sleep.js';
import { upload } from '../../bee/platform/upload.js';
import { cellOf } from '../../bee/scope/cells.js';
import { openSession, openStore } from '../../bee/store/page-store.js';
import { formOf } from '../../bee/system/form.js';
import { text } from '../../bee/text/command.js';
import { ref } from '../../bee/values/names.js';
import { Table, textOf } from '../../bee/values/table.js';
import type { PageContext } from '../../core/page.js';
import { Page } from '../page/page.js';
import { type Text, toBytes, toData, useCodec } from './bridge.js';
import { Database } from './database.js';
import { type Dict, dictOf } from './dict.js';
import { HARMLESS } from './harmless.js';
import { Stored } from './stored.js';
import { type Trusted, bytesOf } from './trusted.js';

type Options<Name extends string> = Readonly<Partial<Record<Name, Text | Trusted>>>;

/** The commands that tell a page how they ended. */
export type Command = 'database' | 'login' | 'logout' | 'mailto' | 'upload' | 'text';

/** One request for a page that was BEE, with its form, its session and its database. */
export class BeePage extends Page {
  readonly #tables = new Map<string, Database>();
  #form: Dict | undefined;
  #session: Stored | undefined;
  #scheme: Stored | undefined;

  constructor(context: PageContext, codec?: Codec) {
    super(context, codec);
    useCodec(this.codec);
  }

  /** The fields of the query string and of a posted form. One that was not sent is `''`. Escape them with `htmldisp`. */
  override get form(): Dict {
    const texts = (): Table =>
      Table.from(Array.from(formOf(this.context).fields, ([name, table]) => [mark(name), textOf(table)]));
    return (this.#form ??= dictOf(texts()));
  }

  /** The same fields, with the values of one such as `pick[]` joined by commas. */
  get allFields(): Dict {
    return this.#system('sys', 'form');
  }

  /** When the request came, in seconds since 1970. */
  get time(): number {
    return Math.floor(this.context.now() / 1000);
  }

  /** The path that the visitor asked for. */
  get self(): string {
    return this.#system('sys', 'self')[''] ?? '';
  }

  /** A secret of the session. Put it into a form, and compare it when that is posted. It needs `openSession`. */
  get token(): string {
    return this.#system('sys', 'token')[''] ?? '';
  }

  /** Who is logged in: `username`, `realm`, `accesslevel` and the account's other fields. It needs `openSession`. */
  get user(): Dict {
    return this.#system('sys', 'auth');
  }

  /** The visitor's `ip`, `agent` and `referrer`. */
  get client(): Dict {
    return this.#system('sys', 'client');
  }

  /** The variables of this visitor. It needs `openSession`. */
  get session(): Stored {
    return (this.#session ??= new Stored(this.context, 'session'));
  }

  /** The variables that all visitors share. It needs `openStore`. */
  get scheme(): Stored {
    return (this.#scheme ??= new Stored(this.context, 'scheme'));
  }

  /** The values of a field such as `pick[]` or `qty[rye]`. */
  formArray(name: string): Dict {
    return this.#system('form', toBytes(name));
  }

  /** Loads the visitor's session and login. Calling it again costs nothing. */
  openSession(): Promise<void> {
    return openSession(this.context, true);
  }

  /** Loads the session, and also the scheme and the editable texts. */
  openStore(): Promise<void> {
    return openStore(this.context, false, true);
  }

  /** The table of this name. The whole request shares its settings and its records. */
  table(name: string): Database {
    const table = this.#tables.get(name) ?? this.ownTable(name);
    this.#tables.set(name, table);
    return table;
  }

  /** The same, with settings and records that nothing else shares. */
  ownTable(name: string): Database {
    return new Database(this.context, name);
  }

  /** `'0'` if the last such command worked, `'1'` if it failed, and `''` before the first. */
  statusOf(command: Command): string {
    return this.#system('status', command)[''] ?? '';
  }

  /** Why it failed. Escape it with `htmldisp`. */
  messageOf(command: Command): string {
    return this.#system('message', command)[''] ?? '';
  }

  /** What else it has to tell. */
  resultOf(command: Command): Dict {
    return this.#system('result', command);
  }

  /** Whether somebody is logged in, or with `level` whether the visitor has at least that, as in `'admin'`. */
  hasAccess(level?: string): boolean {
    return hasAccess(this.context, this.context.place, level === undefined ? level : toData(level));
  }

  /** Logs the session in, by default with the form's `username` and `password`. */
  login(options?: Options<'username' | 'password' | 'realm' | 'signup'>): Promise<void> {
    return login(...this.#call('login', options));
  }

  logout(): void {
    logout(this.context, this.context.place);
  }

  /** Writes a text that the site's editors can change. `init` is what it starts as. */
  text(
    name: string | Trusted,
    options?: Options<'init' | 'default' | 'editprompt' | 'webpath' | 'textpath' | 'display' | 'edit' | 'anchor'>,
  ): void {
    text(...this.#call('text', { text: name, ...options }));
  }

  /** Sends a mail. A string is at most one address, so give a list of them with `trusted`. */
  mailto(options: Options<'to' | 'cc' | 'bcc' | 'from' | 'replyto' | 'subject' | 'body'>): Promise<void> {
    return mailto(...this.#call('mailto', options));
  }

  /** Stores the file that was posted in a field. */
  upload(field: string | Trusted, options?: Options<'dir' | 'name' | 'replace'>): Promise<void> {
    return upload(...this.#call('upload', { upload: field, ...options }));
  }

  sleep(seconds: Text): Promise<void> {
    return sleep(...this.#call('sleep', { sleep: seconds }));
  }

  /** Ends a page that has run for too long. Call it in a loop that might never end. */
  checkLimits(): void {
    step(this.context, this.context.place);
  }

  /** Ends the page here. What was written is sent. */
  exit(): never {
    return exit() as never;
  }

  #system(className: string, name: string): Dict {
    return dictOf(cellOf(this.context, ref(className, name)).table?.copy());
  }

  #call(command: string, options: Options<string> = {}): [PageContext, string, ...string[]] {
    const pairs = Object.entries(options).flatMap(([name, value]) =>
      value === undefined ? [] : [name, bytesOf(value, HARMLESS[command]?.[name])],
    );
    return [this.context, this.context.place, ...pairs];
  }
}
