import { fromBytes, hex, toBytes } from '../../../text/bytes.js';
import { plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { type FileMode, type OpenFile, type SqlValue, scanSql, sqlLiteral } from '../../ports/index.js';
import { quote } from '../../core/problem.js';
import { reserveText } from '../limits.js';
import { Failure, portsOf, settingsOf, toByteText, toPortText } from '../platform/command.js';
import { keep } from '../platform/connections.js';
import { croftFolders } from '../system/sys.js';
import type { DatabaseObject } from './object.js';
import type { Operation } from './operation.js';
import { splitOutside } from './sql-lists.js';

/** A database in memory, for this object and this page alone. */
export async function createVirtualBase(page: PageContext, object: DatabaseObject): Promise<void> {
  await object.virtualBase?.release();
  object.virtualBase = keep(page, await portsOf(page.world).sql.scratch());
  object.listedTable = undefined;
}

/** The file is SQL, of which only `create table` and `insert` are run. */
export async function load(operation: Operation, name: string): Promise<void> {
  const { page, connection } = operation;
  const text = withFile(operation, name, 'read', (file) => {
    reserveText(page, file.size());
    return fromBytes(file.read(0, file.size()));
  });
  for (const statement of splitOutside(text, 'sqlite', /;/y)) {
    const code = scanSql(statement, 'sqlite')
      .filter(({ kind }) => kind !== 'comment')
      .map((piece) => piece.text)
      .join('')
      .trim();
    if (code === '') continue;
    if (!/^(create\s+table|insert)\b/i.test(code)) throw new Failure(`A VirtualBase file cannot hold ${quote(code)}.`);
    page.checkTime(page.place);
    // With its comments, in which a translated table has the types of its columns.
    await connection.run(toPortText(page.world, statement));
  }
}

export async function unload(operation: Operation, name: string): Promise<void> {
  const { page, object, connection } = operation;
  if (!object.virtualBase) throw new Failure('Only a VirtualBase can be unloaded.');
  let text = '';
  for (const [table, definition] of (
    await connection.run("select name, sql from sqlite_master where type = 'table' and name not like 'sqlite%'")
  ).rows) {
    const quoted = `"${String(table).replaceAll('"', '""')}"`;
    text += `${String(definition)};\n`;
    for (const row of (await connection.run(`select * from ${quoted}`)).rows)
      text += `insert into ${quoted} values (${row.map(literalOf).join(', ')});\n`;
  }
  withFile(operation, name, 'create', (file) => file.write(0, toBytes(toByteText(page.world, text))));
}

function literalOf(value: SqlValue): string {
  if (value instanceof Uint8Array) return `x'${fromBytes(value).replace(/[^]/g, hex)}'`;
  return typeof value === 'string' ? sqlLiteral(value, 'sqlite') : String(value);
}

function withFile<Result>(
  { page, object }: Operation,
  name: string,
  mode: FileMode,
  use: (file: OpenFile) => Result,
): Result {
  const { world } = page;
  const path = plain(name || object.table).replace(`${croftFolders(page).vbdir}/`, '');
  const file = portsOf(world).folder(settingsOf(world).virtualBaseFolder).open(toPortText(world, path), mode);
  try {
    return use(file);
  } finally {
    file.close();
  }
}
