import { fromBytes } from '../../../text/bytes.js';
import { mark } from '../../../text/marks.js';
import { type SqlConnection, type SqlEngine, type SqlResult, type SqlValue } from '../../ports/index.js';
import type { World } from '../../core/world.js';
import { toByteText, toPortText } from '../platform/command.js';
import { safeSql, withStringsAsValues } from './safe-sql.js';

/** The page's SQL, a value, or a name to quote. All are byte text. */
type PlainPiece = string | { readonly value: string; readonly isDoubleQuoted?: boolean } | { readonly name: string };

/** A part of a statement, which may depend on the dialect in which the whole is written. */
export type Piece = PlainPiece | ByDialect;
type ByDialect = (dialect: SqlEngine) => readonly Piece[];

/** For SQL of our own, which has a visitor's text only in its values. Those are bound. */
export function runPieces(world: World, connection: SqlConnection, pieces: readonly Piece[]): Promise<SqlResult> {
  return connection.run(
    inDialect(pieces, connection.engine).map((piece) => {
      if (typeof piece === 'string') return toPortText(world, piece);
      return 'name' in piece ? { name: toPortText(world, piece.name) } : { value: toPortText(world, piece.value) };
    }),
  );
}

/** The statement as one text, in which a visitor's is safe. It is also `obj%query`, and can be run again as it is. */
export function written(pieces: readonly Piece[], dialect: SqlEngine): string {
  const nameSign = dialect === 'mysql' ? '`' : '"';
  const write = (piece: PlainPiece): string => {
    if (typeof piece === 'string') return piece;
    if ('name' in piece) return nameSign + piece.name.replaceAll(nameSign, nameSign + nameSign) + nameSign;
    const sign = dialect === 'mysql' && piece.isDoubleQuoted ? '"' : "'";
    return sign + mark(piece.value) + sign;
  };
  return safeSql(inDialect(pieces, dialect).map(write).join(''), dialect);
}

/** `written`, as the engine gets it. */
export function nativeSql(world: World, text: string, engine: SqlEngine): string {
  return toPortText(world, engine === 'sqlite' ? withStringsAsValues(text) : text);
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

function inDialect(pieces: readonly Piece[], dialect: SqlEngine): PlainPiece[] {
  return pieces.flatMap((piece: Piece): PlainPiece[] =>
    typeof piece === 'function' ? inDialect((piece as ByDialect)(dialect), dialect) : [piece],
  );
}
