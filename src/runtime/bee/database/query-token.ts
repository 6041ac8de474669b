// `@query` invites a page to take its SQL back from a URL. So it is signed, and no other SQL is taken from a visitor.

import { fromRuns, plain, toRuns } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { Failure } from '../platform/command.js';
import { borrow } from '../platform/connections.js';
import { isSameSecret, sign } from '../platform/secrets.js';
import { storeOf } from '../store/store.js';

export async function tokenOfQuery(page: PageContext, database: string, query: string): Promise<string> {
  const runs = JSON.stringify(toRuns(query));
  const body = btoa(runs).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
  return `${body}.${await signatureOf(page, database, body)}`;
}

export async function queryOfToken(page: PageContext, database: string, token: string): Promise<string> {
  const [, body, signature = ''] = /^([\w-]+)\.([\da-f]+)$/.exec(plain(token)) ?? [];
  if (body === undefined || !isSameSecret(signature, await signatureOf(page, database, body)))
    throw new Failure('A visitor cannot send a statement, except one that "@query" has written.');
  const runs = JSON.parse(atob(body.replaceAll('-', '+').replaceAll('_', '/'))) as string[];
  return fromRuns(runs);
}

async function signatureOf(page: PageContext, database: string, body: string): Promise<string> {
  const store = storeOf(page.world);
  if (!store.secret) await borrow(page, (connection) => store.prepare(connection));
  return sign(store.secret, `query ${database} ${body}`).slice(0, 32);
}
