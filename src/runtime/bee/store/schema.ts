import { PortError, type SqlConnection, type SqlEngine, type SqlPart, type SqlValue } from '../../ports/index.js';
import { randomKey } from '../platform/secrets.js';

interface Types {
  readonly text: string;
  readonly bytes: string;
  readonly options: string;
}

const TYPES: Readonly<Record<SqlEngine, Types>> = {
  sqlite: { text: 'text', bytes: 'blob', options: '' },
  postgres: { text: 'text', bytes: 'bytea', options: '' },
  mysql: { text: 'longtext', bytes: 'longblob', options: ' engine=InnoDB character set utf8mb4' },
};

/**
 * Each takes the store to the next version. None may change once it is released. MySQL cannot roll back a change of
 * tables, so each must be safe to run again.
 */
const MIGRATIONS: readonly ((connection: SqlConnection, types: Types) => Promise<void>)[] = [
  async (connection, { text, bytes, options }) => {
    const tables = [
      `ssic_variables (id varchar(64) primary key, file ${text}, name ${text}, entries ${text}, revision bigint not null unique)`,
      `ssic_versions (id varchar(64), revision bigint, saved bigint, author ${text}, content ${text}, primary key (id, revision))`,
      `ssic_sessions (id varchar(64) primary key, account varchar(64), seen bigint, variables ${text})`,
      `ssic_attempts (id varchar(64) primary key, account varchar(64), address varchar(64), tried bigint)`,
      `ssic_uploads (id varchar(64) primary key, path ${text}, saved bigint, size bigint, content ${bytes})`,
    ];
    for (const table of tables) await connection.run(`create table if not exists ${table}${options}`);
  },
  async (connection, { text, options }) => {
    const columns = `id varchar(64) primary key, visitor varchar(64), step bigint, claimed bigint, seen bigint, size bigint, state ${text}`;
    await connection.run(`create table if not exists ssic_forms (${columns})${options}`);
  },
];

const TRIES = 4;

/** A statement whose holes are bound. */
export function sql(strings: TemplateStringsArray, ...values: readonly SqlValue[]): SqlPart[] {
  return strings.flatMap((text, index) => (index < values.length ? [text, { value: values[index] ?? null }] : [text]));
}

/** Brings the store's tables up to this release, and gives the site's secret. */
export async function prepare(connection: SqlConnection): Promise<string> {
  for (let tries = 1; ; tries++) {
    try {
      return await migrate(connection);
    } catch (error) {
      // Replicas that start together get in each other's way.
      if (tries === TRIES || !(error instanceof PortError) || error.reason === 'denied') throw error;
    }
  }
}

async function migrate(connection: SqlConnection): Promise<string> {
  const types = TYPES[connection.engine];
  if (!(await connection.tables()).includes('ssic_store'))
    await connection.run(
      `create table if not exists ssic_store (id integer primary key, version integer, revision bigint, secret varchar(64))${types.options}`,
    );
  const [row] = (await connection.run('select version, secret from ssic_store')).rows;
  const [version, secret] = [Number(row?.[0] ?? 0), String(row?.[1] ?? randomKey())];
  if (!row) await connection.run(sql`insert into ssic_store values (1, 0, 0, ${secret})`);
  if (version > MIGRATIONS.length)
    throw new PortError(
      'denied',
      `The store has version ${version}, and this release of ssic knows only up to ${MIGRATIONS.length}.`,
    );
  for (const [index, migration] of MIGRATIONS.entries()) {
    if (index < version) continue;
    await migration(connection, types);
    await connection.run(sql`update ssic_store set version = ${index + 1} where version = ${index}`);
  }
  return secret;
}
