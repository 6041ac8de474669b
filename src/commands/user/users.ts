// The users of a BEE site, for whoever runs it.

import { levelOf } from '../../runtime/bee/auth/access.js';
import { hashPassword } from '../../runtime/bee/auth/passwords.js';
import { NEW_NAME, type Users, accountId, splitLogin, usersOf } from '../../runtime/bee/auth/users.js';
import { Failure, toByteText } from '../../runtime/bee/platform/command.js';
import { sql } from '../../runtime/bee/store/schema.js';
import { storeOf } from '../../runtime/bee/store/store.js';
import type { Entry } from '../../runtime/bee/values/table.js';
import { toUnicode } from '../../text/bytes.js';
import { PortError, type SqlConnection } from '../../runtime/ports/index.js';
import type { World } from '../../runtime/core/world.js';
import type { RunOptions } from '../../server/api.js';
import { portsFor } from '../../project/config/basic.js';
import { Project } from '../../project/project.js';
import { UsageError } from '../../project/usage-error.js';

export interface UserOptions extends Pick<RunOptions, 'dataDir' | 'database'> {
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

async function writeUser(root: string, options: UserOptions, write: Write): Promise<void> {
  const project = new Project(root, {});
  const ports = portsFor(project, options);
  const files = { ...project.files, textOf: (path: string) => project.folder.textOf(path), template: () => () => {} };
  const world: World = { files, settings: project.settings, ports, log: console.error };
  const [name, realm] = splitLogin(toByteText(world, options.name));
  const users = usersOf(world, realm);
  try {
    const fields = await fieldsOf(world, options);
    const own = await ports.sql.connect();
    await storeOf(world).prepare(own);
    await write(users, users.realm.database ? await ports.sql.connect(users.realm.database) : own, name, fields);
    await own.run(sql`delete from ssic_sessions where account = ${accountId(name, realm)}`);
    await own.run(sql`delete from ssic_attempts where account = ${accountId(name, realm)}`);
  } catch (error) {
    if (error instanceof Failure || error instanceof PortError)
      throw new UsageError(`${options.name}: ${toUnicode(error.message)}`);
    throw error;
  } finally {
    await ports.close();
  }
}

async function fieldsOf(world: World, { password, level, isActive }: UserOptions): Promise<Entry[]> {
  const fields: Entry[] = isActive === undefined ? [] : [['Active', isActive ? '1' : '0']];
  if (level !== undefined) {
    const number = levelOf(String(level));
    if (number === undefined)
      throw new Failure('A level is a number, or one of public, affiliate, member, vip, owner and admin.');
    fields.push(['AccessLevel', String(number)]);
  }
  if (password === '') throw new Failure('The password is blank.');
  return password === undefined ? fields : [...fields, ['Password', await hashPassword(toByteText(world, password))]];
}
