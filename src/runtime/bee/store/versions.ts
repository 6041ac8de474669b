import type { PageContext } from '../../core/page.js';
import type { SqlConnection } from '../../ports/index.js';
import { toByteText, toPortText } from '../platform/command.js';
import { digest } from '../platform/secrets.js';
import type { Unit } from '../text/units.js';
import { sql } from './schema.js';

const KEPT = 50;

export interface Version {
  /** Seconds since 1970. Absent for what a text file held. */
  readonly saved: number | undefined;
  readonly author: string;
  readonly content: string;
}

/** Records a text's new content. The first time, it records the old too. */
export async function addVersion(
  page: PageContext,
  connection: SqlConnection,
  unit: Unit,
  revision: number,
  old: string,
  { author, content }: Omit<Version, 'saved'>,
): Promise<void> {
  const id = idOf(unit);
  const json = (text: string): string => JSON.stringify(toPortText(page.world, text));
  const { rows } = await connection.run(
    sql`select revision from ssic_versions where id = ${id} order by revision desc`,
  );
  if (rows.length === 0 && old !== '')
    await connection.run(sql`insert into ssic_versions values (${id}, 0, null, '""', ${json(old)})`);
  if (rows.length >= KEPT)
    await connection.run(sql`delete from ssic_versions where id = ${id} and revision <= ${rows[KEPT - 1]?.[0] ?? 0}`);
  await connection.run(
    sql`insert into ssic_versions values (${id}, ${revision}, ${Math.floor(page.now() / 1000)}, ${json(author)}, ${json(content)})`,
  );
}

/** Newest first. */
export async function versionsOf({ world }: PageContext, connection: SqlConnection, unit: Unit): Promise<Version[]> {
  const { rows } = await connection.run(
    sql`select saved, author, content from ssic_versions where id = ${idOf(unit)} order by revision desc`,
  );
  const read = (json: unknown): string => toByteText(world, JSON.parse(String(json)) as string);
  return rows.map(([saved, author, content]) => ({
    saved: saved === null ? undefined : Number(saved),
    author: read(author),
    content: read(content),
  }));
}

function idOf({ page, name, item }: Unit): string {
  return digest(JSON.stringify([page, name, item]));
}
