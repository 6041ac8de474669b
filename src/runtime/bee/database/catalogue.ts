import { lowerAscii } from '../../../text/bytes.js';
import { hasMarks, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import type { Translator } from '../../mysql/translator.js';
import type { SqlColumn, SqlConnection, SqlEngine } from '../../ports/index.js';
import type { World } from '../../core/world.js';
import { toByteText, toPortText } from '../platform/command.js';
import { prepare, translatorOf } from './dialect.js';
import { type Piece, written } from './statement.js';

const cataloguesOf = (): Map<SqlConnection, Catalogue> => new Map();

export function catalogueOf(page: PageContext, connection: SqlConnection): Catalogue {
  const catalogues = page.state(cataloguesOf);
  if (!catalogues.has(connection)) catalogues.set(connection, new Catalogue(page, connection));
  return catalogues.get(connection) as Catalogue;
}

/** What a page has learnt of a database's tables, so that a function's own objects do not each ask again. */
export class Catalogue {
  /** What the page's last insert generated: blank if the engine has not said, and absent before the first. */
  lastKey: string | undefined;
  readonly #page: PageContext;
  readonly #world: World;
  readonly #connection: SqlConnection;
  readonly #translator: Translator | undefined;
  readonly #columns = new Map<string, readonly SqlColumn[]>();
  #tables: string[] | undefined;

  constructor(page: PageContext, connection: SqlConnection) {
    this.#page = page;
    this.#world = page.world;
    this.#connection = connection;
    this.#translator = translatorOf(page, connection);
  }

  get isTranslated(): boolean {
    return this.#translator !== undefined;
  }

  /** The SQL in which the page is taken to write. */
  get dialect(): SqlEngine {
    return this.#translator ? 'mysql' : this.#connection.engine;
  }

  async tables(): Promise<string[]> {
    return (this.#tables ??= (await (this.#translator?.tableNames() ?? this.#connection.tables()))
      .filter((name) => !name.startsWith('ssic_'))
      .map((name) => toByteText(this.#world, name)));
  }

  /** The table's name as the engine spells it. A visitor's text names none. */
  async find(table: string): Promise<string | undefined> {
    if (hasMarks(table)) return undefined;
    const [tables, wanted] = [await this.tables(), table.replace(/^[`"]|[`"]$/g, '')];
    return tables.includes(wanted) ? wanted : tables.find((name) => lowerAscii(name) === lowerAscii(wanted));
  }

  /** `from` is a table or a join. */
  async columns(from: Piece): Promise<readonly SqlColumn[]> {
    const pieces = ['select * from ', from, ' limit 0'];
    const text = written(pieces, this.#connection.engine);
    const known = this.#columns.get(text);
    if (known) return known;
    const prepared = await prepare(this.#page, this.#connection, pieces);
    const columns = prepared.plan?.columns ?? (await prepared.run()).columns;
    const found = columns.map((column) => ({ ...column, name: toByteText(this.#world, column.name) }));
    this.#columns.set(text, found);
    return found;
  }

  async isGenerated(table: string, column: string): Promise<boolean> {
    const spelt = toPortText(this.#world, (await this.find(table)) ?? table);
    const columns = (await this.#translator?.table(spelt))?.columns ?? (await this.#connection.columns(spelt));
    return columns.some(({ name, isGenerated }) => isGenerated && toByteText(this.#world, name) === column);
  }

  /** The names of its columns. None, if the table has no such key, or does not exist. */
  async primaryKey(table: string): Promise<string[]> {
    const found = await this.find(table);
    if (found === undefined) return [];
    if (!this.#translator)
      return (await this.columns({ name: found })).filter(({ isPrimary }) => isPrimary).map(({ name }) => name);
    const columns = (await this.#translator.table(toPortText(this.#world, found)))?.columns ?? [];
    return columns.filter(({ isPrimary }) => isPrimary).map(({ name }) => toByteText(this.#world, name));
  }

  forget(): void {
    this.#tables = undefined;
    this.#columns.clear();
  }
}

export function findColumn(columns: readonly SqlColumn[], name: string): SqlColumn | undefined {
  const wanted = plain(name);
  return (
    columns.find((column) => column.name === wanted) ??
    columns.find((column) => lowerAscii(column.name) === lowerAscii(wanted))
  );
}
