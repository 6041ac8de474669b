import type { PageContext } from '../../core/page.js';
import { Failure } from '../platform/command.js';
import { borrow } from '../platform/connections.js';
import { digest, randomKey } from '../platform/secrets.js';
import { sql } from '../store/schema.js';
import { storeOf } from '../store/store.js';

const WINDOW_SECONDS = 15 * 60;
const MAX_FROM_ONE_ADDRESS = 10;
/** Higher, so that one stranger cannot lock a user out. */
const MAX_FROM_ALL = 100;

/** Counts a try before the password is checked, so that tries at the same moment count too. */
export function countAttempt(page: PageContext, account: string): Promise<void> {
  const now = Math.floor(page.now() / 1000);
  const address = digest(page.ask(({ remoteAddress }) => remoteAddress));
  const id = randomKey();
  return borrow(page, async (connection) => {
    await storeOf(page.world).prepare(connection);
    await connection.run(sql`delete from ssic_attempts where tried <= ${now - WINDOW_SECONDS}`);
    await connection.run(sql`insert into ssic_attempts values (${id}, ${account}, ${address}, ${now})`);
    const { rows } = await connection.run(sql`select address from ssic_attempts where account = ${account}`);
    if (rows.length <= MAX_FROM_ALL && rows.filter(([each]) => each === address).length <= MAX_FROM_ONE_ADDRESS) return;
    await connection.run(sql`delete from ssic_attempts where id = ${id}`);
    throw new Failure('There have been too many attempts. Try again in 15 minutes.');
  });
}

export async function forgetAttempts(page: PageContext, account: string): Promise<void> {
  await borrow(page, (connection) => connection.run(sql`delete from ssic_attempts where account = ${account}`));
}

/** Starts a line of the log. It names no user, since people type their password there by mistake. */
export const LOGIN_FAILED = 'A login failed.';
