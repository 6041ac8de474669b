import { PortError, type SqlConnection } from '../../ports/index.js';
import type { World } from '../../core/world.js';
import { settingsOf, toByteText, toPortText } from '../platform/command.js';
import { digest } from '../platform/secrets.js';
import { Table } from '../values/table.js';
import { type StoredTable, decodeTable, encodeTable } from './encoding.js';
import { prepare, sql } from './schema.js';

/** Gives a variable's next value from its present one. It may throw, and then nothing is stored. */
export interface Change {
  /** `text:` and a page, `scheme:` and a file's name or nothing, or `users:` and a realm. */
  readonly file: string;
  readonly name: string;
  readonly apply: (current: Table | undefined, revision: number) => Table | undefined | Promise<Table | undefined>;
}

/** Roughly what a variable costs in memory, beside its text. */
const OVERHEAD = 256;

export const STORE_IS_FULL = 'The store is full. Raise "limits.storeBytes" in the config.';

const stores = new WeakMap<World, Store>();

export function storeOf(world: World): Store {
  if (!stores.has(world)) stores.set(world, new Store(world));
  return stores.get(world) as Store;
}

/**
 * The site's text, schemes and users. An expression cannot wait, and may name any of them, so each process keeps a copy
 * of all, which one query brings up to date.
 */
export class Store {
  /** Signs what a visitor is to hand back. Blank until the store is prepared. */
  secret = '';
  /** The size of the copy. */
  bytes = 0;
  readonly #world: World;
  readonly #files = new Map<string, Map<string, Table>>();
  #revision = 0;
  #preparing: Promise<string> | undefined;

  constructor(world: World) {
    this.#world = world;
    for (const [file, name, entries] of settingsOf(world).variables) this.#put(file, name, Table.from(entries));
  }

  /** The tables belong to all pages: copy one to change it. */
  file(file: string): ReadonlyMap<string, Table> {
    return this.#files.get(file) ?? new Map<string, Table>();
  }

  fileNames(): string[] {
    return [...this.#files].filter(([, variables]) => variables.size > 0).map(([file]) => file);
  }

  async prepare(connection: SqlConnection): Promise<void> {
    try {
      this.secret ||= await (this.#preparing ??= prepare(connection));
    } finally {
      this.#preparing = undefined;
    }
  }

  async refresh(connection: SqlConnection): Promise<void> {
    await this.prepare(connection);
    const { rows } = await connection.run(
      sql`select revision, file, name, entries from ssic_variables where revision > ${this.#revision} order by revision`,
    );
    const world = this.#world;
    for (const [revision, ...texts] of rows) {
      // Another page's query may have come back first.
      if (Number(revision) <= this.#revision) continue;
      const [file, name, entries] = texts.map((text) => JSON.parse(String(text)) as unknown) as [
        string,
        string,
        StoredTable | null,
      ];
      this.#put(toByteText(world, file), toByteText(world, name), entries ? decodeTable(world, entries) : undefined);
      this.#revision = Number(revision);
    }
  }

  /** All or nothing. The counter's row is a lock, so revisions appear in their order, and no refresh skips one. */
  async commit(connection: SqlConnection, changes: readonly Change[]): Promise<void> {
    await this.prepare(connection);
    await inTransaction(connection, async () => {
      await connection.run(sql`update ssic_store set revision = revision + ${changes.length}`);
      const last = Number((await connection.run('select revision from ssic_store')).rows[0]?.[0]);
      await this.refresh(connection);
      let room = this.#world.settings.limits.storeBytes - this.bytes;
      for (const [index, { file, name, apply }] of changes.entries()) {
        const [current, revision] = [this.file(file).get(name), last - changes.length + index + 1];
        const table = await apply(current?.copy(), revision);
        const growth = sizeOf(file + name, table) - sizeOf(file + name, current);
        if (growth > 0 && (room -= growth) < 0) throw new PortError('failed', STORE_IS_FULL);
        await this.#write(connection, { file, name }, table, revision);
      }
    });
  }

  /** What is removed keeps its row, which tells the other processes. */
  async #write(
    connection: SqlConnection,
    variable: Pick<Change, 'file' | 'name'>,
    table: Table | undefined,
    revision: number,
  ): Promise<void> {
    const [file = '', name = ''] = [variable.file, variable.name].map((text) =>
      JSON.stringify(toPortText(this.#world, text)),
    );
    const id = digest(JSON.stringify([variable.file, variable.name]));
    const entries = JSON.stringify(table ? encodeTable(this.#world, table) : null);
    await connection.run(sql`delete from ssic_variables where id = ${id}`);
    await connection.run(sql`insert into ssic_variables values (${id}, ${file}, ${name}, ${entries}, ${revision})`);
  }

  #put(file: string, name: string, table: Table | undefined): void {
    const variables = this.#files.get(file) ?? new Map<string, Table>();
    this.bytes += sizeOf(file + name, table) - sizeOf(file + name, variables.get(name));
    this.#files.set(file, variables);
    if (table) variables.set(name, table);
    else variables.delete(name);
  }
}

export async function inTransaction(connection: SqlConnection, work: () => Promise<void>): Promise<void> {
  await connection.begin();
  try {
    await work();
    await connection.commit();
  } catch (error) {
    await connection.rollback().catch(() => {});
    throw error;
  }
}

function sizeOf(name: string, table: Table | undefined): number {
  return table?.entries().reduce((sum, [key, value]) => sum + key.length + value.length, OVERHEAD + name.length) ?? 0;
}
