// An instance is one run of a form application, from `Main` to its end. Between requests it is a row of the site's store.
import { digest } from '../../../bee/platform/secrets.js';
import { prepare, sql } from '../../../bee/store/schema.js';
import type { PageContext } from '../../../core/page.js';
import { Overrun, pastLimit } from '../../../core/problem.js';
import type { SqlConnection, SqlPart, SqlPort, SqlResult } from '../../../ports/sql.js';

export interface Instance {
  /** Rises with each request that runs. */
  readonly step: number;
  /** What it is counted as. */
  readonly size: number;
  readonly state: string;
}

const IDLE_SECONDS = 24 * 60 * 60;
/** When room is needed, an instance that has been posted to counts as this much fresher than one that was only opened. */
const USED_SECONDS = 60 * 60;
/** Sizes are rounded up to this, so that only a request that outgrows its size need measure the others. */
const SIZE_UNIT = 16 * 1024;
/** A request has this long, beyond the time limit, to store its result. After that its process is taken for dead. */
const GRACE_MS = 5000;
const POLL_MS = 50;
/** What a request that has waited for another needs for its own answer. */
const RESERVE_MS = 1000;
const ROWS_AT_ONCE = 500;

const prepared = new WeakSet<SqlPort>();

/** The row of one instance. Only the digest of its key is stored, so a copy of the database lets nobody continue it. */
export class InstanceRow {
  readonly key: string;
  readonly #page: PageContext;
  readonly #port: SqlPort;
  readonly #id: string;
  readonly #owner: string;

  /** `owner` is all that must be the same in each request. */
  constructor(page: PageContext, port: SqlPort, key: string, owner: readonly string[]) {
    this.key = key;
    this.#page = page;
    this.#port = port;
    this.#id = digest(key);
    this.#owner = digest(JSON.stringify(owner));
  }

  async create(state: string): Promise<void> {
    const size = this.#sizeOf(state);
    await this.#run(
      sql`insert into ssic_forms values (${this.#id}, ${this.#owner}, 0, 0, ${this.#now}, ${size}, ${state})`,
    );
    await this.#trim();
  }

  /** Waits for a request that is running it. What a dead one has done is unknown, so its instance cannot go on. */
  async read(): Promise<Instance | 'busy' | undefined> {
    const patience = this.#page.world.settings.limits.seconds * 1000 + GRACE_MS;
    for (;;) {
      const { rows } = await this.#run([
        'select step, size, claimed, case when claimed = 0 then state end from ssic_forms',
        ...sql` where id = ${this.#id} and visitor = ${this.#owner} and seen > ${this.#now - IDLE_SECONDS}`,
      ]);
      if (!rows[0]) return undefined;
      const [step, size, claimed, state] = rows[0];
      if (Number(claimed) === 0) return { step: Number(step), size: Number(size), state: String(state) };
      if (Date.now() - Number(claimed) > patience) return this.remove();
      if (this.#page.timeLeft() < RESERVE_MS) return 'busy';
      await new Promise((wake) => setTimeout(wake, POLL_MS));
    }
  }

  /** Of all the requests that try, on any replica, one gets a step. */
  async claim({ step }: Instance): Promise<boolean> {
    const { changed } = await this.#run(
      sql`update ssic_forms set step = ${step + 1}, claimed = ${Date.now()}, seen = ${this.#now} where id = ${this.#id} and step = ${step}`,
    );
    return changed === 1;
  }

  /** Ends the claim. */
  async save(claimed: Instance, state: string): Promise<void> {
    const size = this.#sizeOf(state);
    await this.#run(sql`update ssic_forms set claimed = 0, size = ${size}, state = ${state} where id = ${this.#id}`);
    if (size > claimed.size) await this.#trim();
  }

  async remove(): Promise<undefined> {
    await this.#run(sql`delete from ssic_forms where id = ${this.#id}`);
  }

  get #now(): number {
    return Math.floor(this.#page.now() / 1000);
  }

  #sizeOf({ length }: string): number {
    const { limits } = this.#page.world.settings;
    for (const name of ['instanceBytes', 'allInstanceBytes'] as const)
      if (length > limits[name]) throw tooLarge(name, limits[name]);
    return Math.ceil(length / SIZE_UNIT) * SIZE_UNIT;
  }

  /** Anyone can start an instance, so past a limit the others end early. */
  async #trim(): Promise<void> {
    const { instances, allInstanceBytes } = this.#page.world.settings.limits;
    await this.#run(sql`delete from ssic_forms where seen <= ${this.#now - IDLE_SECONDS}`);
    const [totals = []] = (await this.#run('select count(*), sum(size) from ssic_forms')).rows;
    let [count, bytes] = [Number(totals[0]), Number(totals[1])];
    const isOver = (): boolean => count > instances || bytes > allInstanceBytes;
    while (isOver()) {
      const { rows } = await this.#run([
        ...sql`select id, size from ssic_forms where id <> ${this.#id}`,
        ` order by seen + case when step > 0 then ${USED_SECONDS} else 0 end limit ${ROWS_AT_ONCE}`,
      ]);
      const ids: SqlPart[] = [];
      for (const [id = null, size] of rows) {
        if (!isOver()) break;
        [count, bytes] = [count - 1, bytes - Number(size)];
        ids.push(', ', { value: id });
      }
      if (ids.length === 0) return;
      await this.#run(['delete from ssic_forms where id in (', ...ids.slice(1), ')']);
    }
  }

  /** No connection is held while the program runs, which may need all that the pool has. */
  async #run(statement: Parameters<SqlConnection['run']>[0]): Promise<SqlResult> {
    const connection = await this.#port.connect();
    try {
      if (!prepared.has(this.#port)) await prepare(connection);
      prepared.add(this.#port);
      return await connection.run(statement);
    } finally {
      await connection.release();
    }
  }
}

export function tooLarge(name: 'instanceBytes' | 'allInstanceBytes', limit: number, place?: string): Overrun {
  return new Overrun(pastLimit(name, limit, 'bytes that a form application keeps between requests'), place);
}
