import { lowerAscii } from '../../../text/bytes.js';
import { mark, plain } from '../../../text/marks.js';
import type { SqlConnection } from '../../ports/index.js';
import type { World } from '../../core/world.js';
import { type Piece, joined, runPieces, textOfValue } from '../database/statement.js';
import { Failure, flag, settingsOf } from '../platform/command.js';
import { digest } from '../platform/secrets.js';
import type { Realm } from '../platform/settings.js';
import { storeOf } from '../store/store.js';
import { type Entry, Table } from '../values/table.js';
import { levelOf } from './access.js';

const MEMBER = 2;

/** The fields that decide a login. A user's others are attributes. */
export const FIELDS = ['UserName', 'Password', 'Realm', 'AccessLevel', 'Active', 'Expiry'];

export const NEW_NAME = /^[^\0- @<>&"'\x7f]{1,64}$/;

/** The users of one realm. A record's keys ignore case. */
export interface Users {
  readonly realm: Realm;
  find(connection: SqlConnection, name: string): Promise<Table | undefined>;
  names(connection: SqlConnection): Promise<string[]>;
  /** Fails if the name is taken. */
  create(connection: SqlConnection, name: string, fields: readonly Entry[]): Promise<void>;
  update(connection: SqlConnection, name: string, fields: readonly Entry[]): Promise<void>;
}

export function splitLogin(login: string): [name: string, realm: string] {
  const at = login.lastIndexOf('@');
  return at < 0 ? [login, ''] : [login.slice(0, at), login.slice(at + 1)];
}

export function isActive(user: Table): boolean {
  return flag(user.get('Active'), true) && !/^n$/i.test(plain(user.get('Active') ?? ''));
}

export function accessLevelOf(user: Table): number {
  return user.get('AccessLevel') ? (levelOf(user.get('AccessLevel') ?? '') ?? 0) : MEMBER;
}

export function accountId(name: string, realm: string): string {
  return digest(JSON.stringify([lowerAscii(name), realm]));
}

/** A realm that the config does not name has the settings of `*`, or else its users are in the store. */
export function usersOf(world: World, realmName: string): Users {
  const realms = new Map(settingsOf(world).realms);
  const realm = realms.get(realmName) ?? realms.get('*') ?? {};
  return realm.table === undefined
    ? storedUsers(world, realm, realmName)
    : tableUsers(world, realm, realm.table, realmName);
}

/** Each user is a variable, whose elements are the fields. */
function storedUsers(world: World, realm: Realm, realmName: string): Users {
  const store = storeOf(world);
  const file = realm.scheme === undefined ? `users:${realmName}` : `scheme:${realm.scheme}`;
  const write = (connection: SqlConnection, name: string, fields: readonly Entry[], isNew: boolean): Promise<void> => {
    const apply = (current: Table | undefined): Table => {
      if (isNew === (current !== undefined))
        throw new Failure(isNew ? 'That user name is taken.' : 'There is no such user.');
      const record = (current ?? new Table()).ignoringCase();
      for (const [key, value] of fields) record.set(key, value);
      return record;
    };
    return store.commit(connection, [{ file, name, apply }]);
  };
  return {
    realm,
    async find(connection, name) {
      await store.refresh(connection);
      const record = store.file(file).get(name)?.copy().ignoringCase();
      record?.set('UserName', mark(name));
      return plain(record?.get('Realm') ?? realmName) === realmName ? record : undefined;
    },
    async names(connection) {
      await store.refresh(connection);
      return [...store.file(file).keys()];
    },
    create: (connection, name, fields) => write(connection, name, [...fields, ['Realm', mark(realmName)]], true),
    update: (connection, name, fields) => write(connection, name, fields, false),
  };
}

function tableUsers(world: World, realm: Realm, table: string, realmName: string): Users {
  const mapping = Table.from(Object.entries(realm.columns ?? {})).ignoringCase();
  const columnsOf = async (connection: SqlConnection): Promise<(field: string) => string | undefined> => {
    const { columns } = await runPieces(world, connection, [`select * from ${table} where 1 = 0`]);
    const names = Table.from(columns.map(({ name }) => [name, name])).ignoringCase();
    return (field) => names.get(mapping.get(field) ?? field);
  };
  const whereUser = (columnOf: (field: string) => string | undefined, name: string): Piece[] => {
    const realmColumn = columnOf('Realm');
    return [
      ' where ',
      { name: columnOf('UserName') ?? 'UserName' },
      ' = ',
      { value: name },
      ...(realmColumn ? [' and coalesce(', { name: realmColumn }, ", '') = ", { value: realmName }] : []),
    ];
  };
  const writable = (columnOf: (field: string) => string | undefined, fields: readonly Entry[]): Entry[] =>
    fields.flatMap(([field, value]) => {
      const column = columnOf(field);
      return column === undefined ? [] : [[column, value]];
    });

  async function find(connection: SqlConnection, name: string): Promise<Table | undefined> {
    const columnOf = await columnsOf(connection);
    const {
      columns,
      rows: [row],
    } = await runPieces(world, connection, [`select * from ${table}`, ...whereUser(columnOf, name)]);
    if (!row) return undefined;
    const record = Table.from(
      columns.map((column, index) => [column.name, textOfValue(world, row[index])]),
    ).ignoringCase();
    for (const [field, column] of mapping.entries()) {
      const value = column.startsWith('#') ? column.slice(1) : record.get(column);
      record.delete(column);
      if (value !== undefined) record.set(field, value);
    }
    // A table with no column for realms must not let a visitor choose one.
    const isOwnRealm = new Map(settingsOf(world).realms).has(realmName);
    return plain(record.get('Realm') ?? (isOwnRealm ? realmName : '')) === realmName ? record : undefined;
  }

  return {
    realm,
    find,
    async names(connection) {
      const name = (await columnsOf(connection))('UserName') ?? 'UserName';
      const { rows } = await runPieces(world, connection, ['select distinct ', { name }, ` from ${table}`]);
      return rows.map(([value]) => plain(textOfValue(world, value)));
    },
    async create(connection, name, fields) {
      if (await find(connection, name)) throw new Failure('That user name is taken.');
      const all = writable(await columnsOf(connection), [
        ['UserName', name],
        ['Realm', realmName],
        ['Active', '1'],
        ...fields,
      ]);
      await runPieces(world, connection, [
        `insert into ${table} (`,
        ...joined(all.map(([column]) => [{ name: column }])),
        ') values (',
        ...joined(all.map(([, value]) => [{ value }])),
        ')',
      ]);
    },
    async update(connection, name, fields) {
      const columnOf = await columnsOf(connection);
      const sets = writable(columnOf, fields).map(([column, value]): Piece[] => [{ name: column }, ' = ', { value }]);
      if (sets.length > 0)
        await runPieces(world, connection, [`update ${table} set `, ...joined(sets), ...whereUser(columnOf, name)]);
    },
  };
}
