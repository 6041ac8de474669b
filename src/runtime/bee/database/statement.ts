import { fromBytes } from '../../../text/bytes.js';
import { mark, plain } from '../../../text/marks.js';
import { type SqlConnection, type SqlEngine, type SqlResult, type SqlValue, sqlLiteral } from '../../ports/index.js';
import type { World } from '../../core/world.js';
import { toByteText, toPortText } from '../platform/command.js';

/** SQL that is safe as it stands, a value to bind, or a column to quote. The first two are byte text. */
export type Piece = string | { readonly value: string } | { readonly name: string };

export function runPieces(
  world: World,
  connection: SqlConnection,
  pieces: readonly Piece[],
  onRow?: (row: readonly SqlValue[]) => void,
): Promise<SqlResult> {
  return connection.run(
    pieces.map((piece) => {
      if (typeof piece === 'string') return toPortText(world, piece);
      return 'name' in piece ? { name: toPortText(world, piece.name) } : { value: toPortText(world, piece.value) };
    }),
    onRow,
  );
}

/** For `obj%query`. Only the quotes and backslashes of a value lose their marks, so it can be run again as it is. */
export function shown(pieces: readonly Piece[], engine: SqlEngine): string {
  const quote = engine === 'mysql' ? '`' : '"';
  const show = (piece: Piece): string => {
    if (typeof piece === 'string') return piece;
    if ('name' in piece) return quote + piece.name.replaceAll(quote, quote + quote) + quote;
    return sqlLiteral(plain(piece.value), engine).replace(/^E(?=')|[^'\\]+/g, (run, offset: number) =>
      offset === 0 ? run : mark(run),
    );
  };
  return pieces.map(show).join('');
}

export function joined(items: readonly (readonly Piece[])[], glue = ', '): Piece[] {
  return items.flatMap((item, index) => (index === 0 ? item : [glue, ...item]));
}

/** A record may hold what a visitor wrote, so it is marked as a visitor's. NULL is blank. */
export function textOfValue(world: World, value: SqlValue | undefined): string {
  return mark(value instanceof Uint8Array ? fromBytes(value) : toByteText(world, String(value ?? '')));
}

export function columnNames(world: World, { columns }: Pick<SqlResult, 'columns'>): string[] {
  return columns.map(({ name }) => toByteText(world, name));
}
