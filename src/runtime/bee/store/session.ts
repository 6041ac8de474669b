import { fromUnicode } from '../../../text/bytes.js';
import type { PageContext } from '../../core/page.js';
import type { SqlConnection } from '../../ports/index.js';
import { type Visit, headerOf } from '../../core/visit.js';
import { toByteText, toPortText } from '../platform/command.js';
import { digest, randomKey, sign } from '../platform/secrets.js';
import type { Table } from '../values/table.js';
import { type Edit, merge } from './edits.js';
import { type StoredTable, decodeTable, encodeTable } from './encoding.js';
import { sql } from './schema.js';
import { ROW_BYTES, sessionRoomOf } from './session-room.js';
import { inTransaction } from './store.js';

const COOKIE = /(?:^|[;,])\s*ssic_session=([\da-f]{32})\b/;
const IDLE_SECONDS = 24 * 3600;
/** A page that changes nothing writes only this often. */
const TOUCH_SECONDS = 600;
/** One new session in so many clears away those that have ended. */
const SWEEP_ODDS = 64;

/** A visitor's row of the store. It holds a digest of the cookie, so a copy of the database logs nobody in. */
export class Session {
  /** As they were when the page began. */
  variables = new Map<string, Table>();
  readonly #page: PageContext;
  /** The key under which the row was found. */
  #found: string | undefined;
  #key: string | undefined;
  #seen = 0;
  #json = '';

  constructor(page: PageContext) {
    this.#page = page;
  }

  get isStarted(): boolean {
    return this.#key !== undefined;
  }

  get isFound(): boolean {
    return this.#found !== undefined;
  }

  /** For forms. It starts the session. */
  get token(): string {
    return sign((this.#key ??= randomKey()), 'form');
  }

  /** A key that the store does not know is ignored, so nobody can choose another's. */
  async load(connection: SqlConnection): Promise<void> {
    const key = this.#page.ask(cookieOf);
    if (!key) return;
    const [row] = (
      await connection.run(
        sql`select seen, variables from ssic_sessions where id = ${digest(key)} and seen > ${this.#now - IDLE_SECONDS}`,
      )
    ).rows;
    if (!row) return;
    [this.#found, this.#key, this.#seen] = [key, key, Number(row[0])];
    this.variables = this.#decode((this.#json = String(row[1])));
  }

  renewKey(): void {
    this.#key = randomKey();
  }

  needsSaving(edits: ReadonlyMap<string, Edit>): boolean {
    return (
      edits.size > 0 ||
      this.#key !== this.#found ||
      (this.#found !== undefined && this.#now - this.#seen > TOUCH_SECONDS)
    );
  }

  /** `account` names who is logged in, so that removing a user can end their sessions. */
  async save(connection: SqlConnection, edits: ReadonlyMap<string, Edit>, account: string): Promise<void> {
    const [found, key] = [this.#found, (this.#key ??= randomKey())];
    const encode = (variables: Map<string, Table>): string => {
      for (const [name, edit] of edits) {
        const table = merge(variables.get(name), edit);
        if (table) variables.set(name, table);
        else variables.delete(name);
      }
      const { world } = this.#page;
      return JSON.stringify(
        Array.from(variables, ([name, table]) => [toPortText(world, name), encodeTable(world, table)]),
      );
    };
    const expected = encode(new Map(found ? this.variables : []));
    const growth = fromUnicode(expected).length - (found ? fromUnicode(this.#json).length : -ROW_BYTES);
    if (growth > 0) await this.makeRoom(connection, growth);
    if (found) {
      await inTransaction(connection, async () => {
        // This locks the row. If a logout has taken it meanwhile, the changes go with it.
        await connection.run(sql`update ssic_sessions set seen = ${this.#now} where id = ${digest(found)}`);
        const [row] = (await connection.run(sql`select variables from ssic_sessions where id = ${digest(found)}`)).rows;
        if (!row) return;
        const variables = encode(this.#decode(String(row[0])));
        await connection.run(
          sql`update ssic_sessions set id = ${digest(key)}, account = ${account}, variables = ${variables} where id = ${digest(found)}`,
        );
      });
    } else {
      if (parseInt(key.slice(0, 2), 16) % SWEEP_ODDS === 0)
        await connection.run(sql`delete from ssic_sessions where seen <= ${this.#now - IDLE_SECONDS}`);
      await connection.run(
        sql`insert into ssic_sessions values (${digest(key)}, ${account}, ${this.#now}, ${expected})`,
      );
    }
    if (key !== found)
      this.#page.setHeader(
        'set-cookie',
        `ssic_session=${key}; Path=/; HttpOnly; SameSite=Lax${this.#page.ask(secureOf)}`,
      );
  }

  makeRoom(connection: SqlConnection, bytes: number): Promise<void> {
    const ownId = this.#found && digest(this.#found);
    return sessionRoomOf(this.#page.world).reserve(connection, bytes, this.#now - IDLE_SECONDS, ownId);
  }

  get #now(): number {
    return Math.floor(this.#page.now() / 1000);
  }

  #decode(json: string): Map<string, Table> {
    const { world } = this.#page;
    return new Map(
      (JSON.parse(json) as [string, StoredTable][]).map(([name, table]) => [
        toByteText(world, name),
        decodeTable(world, table),
      ]),
    );
  }
}

export function cookieOf(visit: Visit): string | undefined {
  return COOKIE.exec(headerOf(visit, 'cookie') ?? '')?.[1];
}

function secureOf(visit: Visit): string {
  return visit.scheme === 'https' || headerOf(visit, 'x-forwarded-proto') === 'https' ? '; Secure' : '';
}
