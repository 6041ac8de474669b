import { PortError, type SqlConnection } from '../../ports/index.js';
import type { World } from '../../core/world.js';
import { sql } from './schema.js';
import { STORE_IS_FULL, storeOf } from './store.js';

/** Roughly what a session's row costs, beside its variables. */
export const ROW_BYTES = 256;
/** A process measures the sessions again once it has added this part of the limit, to learn what others have added. */
const PART = 1 / 16;
const ROWS_AT_ONCE = 500;

const rooms = new WeakMap<World, SessionRoom>();

export function sessionRoomOf(world: World): SessionRoom {
  if (!rooms.has(world)) rooms.set(world, new SessionRoom(world));
  return rooms.get(world) as SessionRoom;
}

/**
 * Sessions get what texts, schemes and users leave of `limits.storeBytes`. Anyone can start one, so when that is used up,
 * those of guests end early, the longest unused first. A user who is logged in is never put out for a guest.
 */
export class SessionRoom {
  readonly #world: World;
  #measured: number | undefined;
  #added = 0;

  constructor(world: World) {
    this.#world = world;
  }

  /** Fails if there cannot be room for so many more bytes. Sessions last seen by `endedBefore` are over, and that of `keptId` must stay. */
  async reserve(connection: SqlConnection, bytes: number, endedBefore: number, keptId = ''): Promise<void> {
    const limit = this.#world.settings.limits.storeBytes;
    const store = storeOf(this.#world);
    this.#added += bytes;
    if (this.#added <= limit * PART && (this.#measured ?? Infinity) + this.#added + store.bytes <= limit) return;

    await store.refresh(connection);
    await connection.run(sql`delete from ssic_sessions where seen <= ${endedBefore}`);
    const { rows } = await connection.run('select count(*), sum(octet_length(variables)) from ssic_sessions');
    let used = Number(rows[0]?.[0]) * ROW_BYTES + Number(rows[0]?.[1] ?? 0);
    const room = limit - store.bytes - bytes;
    // Ending more than is needed spares the next sessions this work. A session that can never fit ends none.
    if (used > room && room >= 0) used -= await endGuests(connection, used - room + limit * PART, keptId);
    [this.#measured, this.#added] = [used, used > room ? 0 : bytes];
    if (used > room && bytes > 0) throw new PortError('failed', STORE_IS_FULL);
  }
}

/** Gives how many bytes it has freed. */
async function endGuests(connection: SqlConnection, wanted: number, keptId: string): Promise<number> {
  let freed = 0;
  while (freed < wanted) {
    const { rows } = await connection.run([
      ...sql`select id, octet_length(variables) from ssic_sessions where account = '' and id <> ${keptId}`,
      ` order by seen limit ${ROWS_AT_ONCE}`,
    ]);
    const ids = [];
    for (const [id = null, length] of rows) {
      if (freed >= wanted) break;
      freed += ROW_BYTES + Number(length);
      ids.push(', ', { value: id });
    }
    if (ids.length === 0) break;
    await connection.run(['delete from ssic_sessions where id in (', ...ids.slice(1), ')']);
  }
  return freed;
}
