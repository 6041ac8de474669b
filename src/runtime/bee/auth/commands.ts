import { lowerAscii } from '../../../text/bytes.js';
import { mark, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { levelOf } from './access.js';
import { strtotime } from '../conversions/dates.js';
import { isNumeric, toNumber } from '../values/numbers.js';
import { Failure, attempt, named, setResult, setStatus, settingsOf } from '../platform/command.js';
import { borrow } from '../platform/connections.js';
import { pageStoreOf } from '../store/page-store.js';
import { formOf } from '../system/form.js';
import { IDENTITY, guest, identityOf } from '../system/sys.js';
import { type Entry, Table, type Value } from '../values/table.js';
import { LOGIN_FAILED, countAttempt, forgetAttempts } from './attempts.js';
import { hashPassword, isPassword } from './passwords.js';
import { FIELDS, NEW_NAME, accessLevelOf, accountId, isActive, splitLogin, usersOf } from './users.js';

/**
 * Logs the session in. With `signup`, which never comes from the form, a free name becomes a user of that level.
 * @builtin sets acts async request
 */
export async function login(page: PageContext, place: string, ...pairs: readonly Value[]): Promise<void> {
  const args = named(pairs);
  const [written = '', password = '', givenRealm] = ['username', 'password', 'realm'].map((name) =>
    plain(args[name] ?? formOf(page).flat.get(name) ?? ''),
  );
  if (written === '' && password === '') return setStatus(page, 'login', -1);
  const [name, realmName] = givenRealm ? [written, givenRealm] : splitLogin(written);
  const users = usersOf(page.world, realmName);
  const find = (): Promise<Table | undefined> =>
    borrow(page, (connection) => users.find(connection, name), users.realm.database);
  setResult(page, 'login', Table.from([['user', '']]));
  await attempt(page, 'login', place, async () => {
    if (!pageStoreOf(page).isAvailable) throw new Failure('Logging in is not possible at the moment.');
    const account = accountId(name.trim(), realmName);
    await countAttempt(page, account);
    if (args.signup && !(await find())) {
      const level = levelOf(args.signup);
      if (level === undefined || args.signup !== plain(args.signup))
        throw new Failure('"signup" must be an access level that the page wrote.');
      if (!NEW_NAME.test(name) || password === '')
        throw new Failure('A new user needs a password, and a name without spaces or any of @<>&"\'.');
      if (realmName !== '' && args.realm !== realmName && !args.username?.endsWith(`@${realmName}`))
        throw new Failure('Only the page can choose the realm of a new user.');
      const fields: Entry[] = [
        ['Password', await hashPassword(password)],
        ['AccessLevel', String(level)],
      ];
      await borrow(page, (connection) => users.create(connection, name, fields), users.realm.database);
    }
    const user = await find();
    const isRight = await isPassword(password, plain(user?.get('Password') ?? ''), users.realm.encryption);
    if (!user || !isRight) throw refusal(page, 'The user name or the password is wrong.');
    if (!isActive(user) || hasExpired(page, plain(user.get('Expiry') ?? '')))
      throw refusal(page, 'This account is not active.');
    await forgetAttempts(page, account);
    const level = accessLevelOf(user);
    const attributes = user.entries().filter(([key]) => !isAmong(key, FIELDS) && !isAmong(key, IDENTITY));
    become(
      page,
      Table.from([
        ...identityOf(mark(user.get('UserName') ?? name), mark(realmName), level),
        ...attributes.map(([key, value]): Entry => [key, mark(value)]),
      ]),
    );
    setResult(page, 'login', Table.from([['user', fullName(page)]]));
  });
}

/**
 * Makes the session public. Its variables stay.
 * @builtin sets acts
 */
export function logout(page: PageContext, place: string): void {
  page.place = place;
  const user = fullName(page);
  setResult(page, 'logout', Table.from([['user', user]]));
  setStatus(page, 'logout', 0);
  if (user !== '') become(page, undefined);
}

/**
 * `auth save` stores the attributes that were changed in `sys%auth`. A `Password` among them is hashed.
 * @builtin sets acts async
 */
export function auth(page: PageContext, place: string, ...pairs: readonly Value[]): Promise<void> {
  const { session } = pageStoreOf(page);
  return attempt(page, 'auth', place, async () => {
    if (lowerAscii(plain(named(pairs).auth ?? '')) !== 'save') throw new Failure('The only action of "auth" is save.');
    const [now, before] = [session.auth.table, session.note('account').table?.ignoringCase()];
    if (!now || !before) throw new Failure('Nobody is logged in.');
    const mayChange = (key: string): boolean =>
      isAmong(key, ['AccessLevel', 'Active', 'Expiry']) ? settingsOf(page.world).allowSetAuth : !isAmong(key, IDENTITY);
    const keys = [...new Set([...now.keys(), ...before.keys()])].filter(
      (key) => now.get(key) !== before.get(key) && mayChange(key),
    );
    const fields = keys.filter((key) => !isAmong(key, ['Password'])).map((key): Entry => [key, now.get(key) ?? '']);
    const password = plain(now.get('Password') ?? '');
    now.delete('Password');
    if (password) fields.push(['Password', await hashPassword(password)]);
    const users = usersOf(page.world, plain(before.get('realm') ?? ''));
    await borrow(
      page,
      (connection) => users.update(connection, plain(before.get('username') ?? ''), fields),
      users.realm.database,
    );
    for (const key of keys) if (!isAmong(key, ['Password'])) before.set(key, now.get(key) ?? '');
  });
}

/** The key is renewed, so that one who knew the old gains nothing. */
function become(page: PageContext, user: Table | undefined): void {
  const { session } = pageStoreOf(page);
  session.auth.table = (user ?? guest()).copy().ignoringCase();
  session.note('account').table = user;
  session.row.renewKey();
}

function fullName(page: PageContext): string {
  const [name = '', realm] = ['username', 'realm'].map((key) => pageStoreOf(page).session.auth.table?.get(key));
  return realm ? `${name}@${realm}` : name;
}

/** What cannot be read as a time has expired. */
function hasExpired(page: PageContext, expiry: string): boolean {
  // An imported date of zeros is `-infinity` in PostgreSQL.
  if (/^([0 :-]*|-infinity)$/.test(expiry)) return false;
  return (isNumeric(expiry) ? toNumber(expiry) : strtotime(page, expiry)) * 1000 <= page.now();
}

function isAmong(key: string, names: readonly string[]): boolean {
  return names.some((name) => lowerAscii(name) === lowerAscii(plain(key)));
}

function refusal({ world }: PageContext, reason: string): Failure {
  world.log(`${LOGIN_FAILED} ${reason}`);
  return new Failure(reason);
}
