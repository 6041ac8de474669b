// BEE's pages were written for MySQL. On another engine their SQL is translated, and what cannot be is tried as it is.

import { type SqlConnection, type SqlResult, PortError } from '../../ports/index.js';
import type { RowHandler } from '../../ports/sql.js';
import type { PageContext } from '../../core/page.js';
import { modernised } from '../../mysql/for-server.js';
import type { Plan } from '../../mysql/statements/plan.js';
import { parseStatement } from '../../mysql/syntax/parse.js';
import { Translator } from '../../mysql/translator.js';
import { USE_A_SERVER, Untranslatable } from '../../mysql/untranslatable.js';
import { zoneAt } from '../../time/zone.js';
import { Failure, settingsOf, toPortText } from '../platform/command.js';
import { type Piece, nativeSql, written } from './statement.js';

/** A statement that is ready to run. */
export interface Prepared {
  /** As `obj%query` has it. */
  readonly text: string;
  /** Given if it was translated. */
  readonly plan?: Plan;
  run(onRow?: RowHandler): Promise<SqlResult>;
}

const translatorsOf = (): Map<SqlConnection, Translator> => new Map();
const clockedConnections = (): Set<SqlConnection> => new Set();

/** Nothing, if the connection takes a page's SQL as it is. */
export function translatorOf(page: PageContext, connection: SqlConnection): Translator | undefined {
  const { world } = page;
  if (connection.engine === 'mysql' || settingsOf(world).translateSql === false) return undefined;
  const translators = page.state(translatorsOf);
  const translator =
    translators.get(connection) ??
    new Translator(connection, {
      charset: world.settings.ports?.charset ?? 'utf-8',
      timeZone: world.settings.timeZone,
      now: () => page.now(),
      seeded: world.seed === undefined ? undefined : () => page.random(),
    });
  translators.set(connection, translator);
  return translator;
}

export async function prepare(
  page: PageContext,
  connection: SqlConnection,
  pieces: readonly Piece[],
): Promise<Prepared> {
  const translator = translatorOf(page, connection);
  if (!translator) return untranslated(page, connection, pieces);
  try {
    const text = written(pieces, 'mysql');
    const plan = await translator.plan(parseStatement(toPortText(page.world, text)));
    return { text, plan, run: (onRow) => translator.run(plan, onRow) };
  } catch (obstacle) {
    if (!(obstacle instanceof Untranslatable || obstacle instanceof Failure)) throw obstacle;
    const own = untranslated(page, connection, pieces);
    return {
      text: own.text,
      async run(onRow) {
        translator.forget();
        try {
          return await own.run(onRow);
        } catch (error) {
          throw obstacle instanceof Untranslatable ? explained(error, obstacle) : error;
        }
      },
    };
  }
}

function untranslated(page: PageContext, connection: SqlConnection, pieces: readonly Piece[]): Prepared {
  const { engine } = connection;
  const text = written(pieces, engine);
  const sql = nativeSql(page.world, text, engine);
  return {
    text,
    async run(onRow) {
      if (engine === 'mysql') await stopClock(page, connection);
      return connection.run(engine === 'mysql' ? modernised(sql) : sql, onRow);
    },
  };
}

/** A server's `now()` follows a clock that `--now` has stopped. */
async function stopClock(page: PageContext, connection: SqlConnection): Promise<void> {
  const { now, settings } = page.world;
  if (now === undefined || page.state(clockedConnections).has(connection)) return;
  page.state(clockedConnections).add(connection);
  const seconds = Math.floor(now / 1000);
  const { offset } = zoneAt(seconds, settings.timeZone);
  const zone = `${offset < 0 ? '-' : '+'}${new Date(Math.abs(offset) * 1000).toISOString().slice(11, 16)}`;
  await connection.run(`set timestamp = ${seconds}, time_zone = '${zone}'`);
}

/** The engine has refused a statement that was not translated. Its words matter only if the SQL may have been meant for it. */
function explained(error: unknown, { reason, message }: Untranslatable): unknown {
  if (!(error instanceof PortError) || error.reason !== 'failed') return error;
  const own = `As it is, the database refuses it: ${error.message.replace(/\.$/, '')}.`;
  const parts = { wrong: [], construct: [USE_A_SERVER], syntax: [own, USE_A_SERVER], foreign: [own] }[reason];
  return new PortError('failed', [message, ...parts].join(' '), { cause: error });
}
