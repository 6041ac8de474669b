// The users of a BEE site, for whoever runs it.

import { levelOf } from '../../runtime/bee/auth/access.js';
import { hashPassword } from '../../runtime/bee/auth/passwords.js';
import {
  NEW_NAME,
  type Users,
  accessLevelOf,
  accountId,
  isActive,
  splitLogin,
  usersOf,
} from '../../runtime/bee/auth/users.js';
import { Failure, settingsOf, toByteText, toPortText } from '../../runtime/bee/platform/command.js';
import { sql } from '../../runtime/bee/store/schema.js';
import { storeOf } from '../../runtime/bee/store/store.js';
import { ACCESS_LEVELS } from '../../runtime/bee/system/sys.js';
import type { Entry } from '../../runtime/bee/values/table.js';
import { toUnicode } from '../../text/bytes.js';
import { PortError, type SqlConnection } from '../../runtime/ports/index.js';
import type { World } from '../../runtime/core/world.js';
import type { RunOptions } from '../../server/api.js';
import { portsFor } from '../../project/config/basic.js';
import { Project } from '../../project/project.js';
import { UsageError } from '../../project/usage-error.js';

type StoreOptions = Pick<RunOptions, 'dataDir' | 'database'>;

export interface ListedUser {
  readonly name: string;
  readonly level: string;
  readonly isActive: boolean;
}

export interface UserOptions extends StoreOptions {
  /** `name` or `name@realm`. */
  readonly name: string;
  readonly password?: string;
  /** A name such as `admin`, or a number. */
  readonly level?: string | number;
  readonly isActive?: boolean;
}

type Write = (users: Users, connection: SqlConnection, name: string, fields: readonly Entry[]) => Promise<void>;

export function addUser(root: string, options: UserOptions): Promise<void> {
  return writeUser(root, options, (users, connection, name, fields) => {
    if (!NEW_NAME.test(name)) throw new Failure('A name has up to 64 bytes, and no spaces or any of @<>&"\'.');
    return users.create(connection, name, fields);
  });
}

/** The user's sessions end, and their failed attempts are forgotten. */
export function changeUser(root: string, options: UserOptions): Promise<void> {
  return writeUser(root, options, async (users, connection, name, fields) => {
    if (!(await users.find(connection, name))) throw new Failure('There is no such user.');
    await users.update(connection, name, fields);
  });
}

/** Of every realm that the store or the config has, sorted. Never a password. */
export function listUsers(root: string, options: StoreOptions): Promise<ListedUser[]> {
  return withStore(root, options, 'The users', async (world, own, connectionOf) => {
    const store = storeOf(world);
    await store.refresh(own);
    const stored = store
      .fileNames()
      .flatMap((file) => (file.startsWith('users:') ? [file.slice('users:'.length)] : []));
    const named = settingsOf(world).realms.flatMap(([realm]) => (realm === '*' ? [] : [realm]));
    const listed: ListedUser[] = [];
    for (const realm of new Set(['', ...stored, ...named])) {
      const users = usersOf(world, realm);
      const connection = await connectionOf(users);
      for (const name of await users.names(connection)) {
        const user = await users.find(connection, name);
        if (user)
          listed.push({
            name: toPortText(world, realm ? `${name}@${realm}` : name),
            level: levelNameOf(accessLevelOf(user)),
            isActive: isActive(user),
          });
      }
      if (connection !== own) await connection.release();
    }
    return listed.sort((a, b) => a.name.localeCompare(b.name, 'en'));
  });
}

function writeUser(root: string, options: UserOptions, write: Write): Promise<void> {
  return withStore(root, options, options.name, async (world, own, connectionOf) => {
    const [name, realm] = splitLogin(toByteText(world, options.name));
    const users = usersOf(world, realm);
    await write(users, await connectionOf(users), name, await fieldsOf(world, options));
    await own.run(sql`delete from ssic_sessions where account = ${accountId(name, realm)}`);
    await own.run(sql`delete from ssic_attempts where account = ${accountId(name, realm)}`);
  });
}

/** `subject` starts the message of a fault. */
async function withStore<Result>(
  root: string,
  options: StoreOptions,
  subject: string,
  work: (world: World, own: SqlConnection, connectionOf: (users: Users) => Promise<SqlConnection>) => Promise<Result>,
): Promise<Result> {
  const project = new Project(root, {});
  const ports = portsFor(project, options);
  const files = { ...project.files, textOf: (path: string) => project.folder.textOf(path), template: () => () => {} };
  const world: World = { files, settings: project.settings, ports, log: console.error };
  try {
    const own = await ports.sql.connect();
    await storeOf(world).prepare(own);
    return await work(world, own, async ({ realm }) => (realm.database ? ports.sql.connect(realm.database) : own));
  } catch (error) {
    if (error instanceof Failure || error instanceof PortError)
      throw new UsageError(`${subject}: ${toUnicode(error.message)}`);
    throw error;
  } finally {
    await ports.close();
  }
}

function levelNameOf(level: number): string {
  return ACCESS_LEVELS.find(([number]) => Number(number) === level)?.[1].toLowerCase() ?? String(level);
}

async function fieldsOf(world: World, { password, level, isActive: mayLogIn }: UserOptions): Promise<Entry[]> {
  const fields: Entry[] = mayLogIn === undefined ? [] : [['Active', mayLogIn ? '1' : '0']];
  if (level !== undefined) {
    const number = levelOf(String(level));
    if (number === undefined)
      throw new Failure('A level is a number, or one of public, affiliate, member, vip, owner and admin.');
    fields.push(['AccessLevel', String(number)]);
  }
  if (password === '') throw new Failure('The password is blank.');
  return password === undefined ? fields : [...fields, ['Password', await hashPassword(toByteText(world, password))]];
}
