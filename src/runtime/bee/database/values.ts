import { hasMarks, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import type { SqlColumn } from '../../ports/index.js';
import { quote } from '../../core/problem.js';
import { Failure } from '../platform/command.js';
import { textOf } from '../values/table.js';
import { convertOrWait } from '../conversions/convert.js';
import type { Operation } from './operation.js';
import { DATA, DECIMAL } from './safe-sql.js';
import type { Piece } from './statement.js';

/** Applies an `encode` or a `decode`. One that a visitor named is none. */
export async function recode(page: PageContext, conversion: string | undefined, value: string): Promise<string> {
  if (!conversion || hasMarks(conversion.replace(/:.*/s, ''))) return value;
  return textOf(await convertOrWait(page, value, conversion, page.place));
}

/** A field's value as SQL: quoted, or with a blank `quote` bare. */
export function valuePiece(
  { object, catalogue, connection: { engine } }: Operation,
  field: string,
  value: string,
  column?: SqlColumn,
): Piece {
  const sign = object.setting('quote', field);
  if (sign === '') {
    const [bad] = (value.match(DATA) ?? []).filter((data) => !DECIMAL.test(plain(data)));
    if (bad !== undefined)
      throw new Failure(`${quote(plain(bad))} is not a number, which ${quote(plain(field))} needs.`);
    if (value !== '') return value;
  } else if (value !== '' || !column?.kind || column.kind === 'text' || column.kind === 'binary') {
    return { value, isDoubleQuoted: sign === '"' };
  } else if (engine === 'sqlite' && !catalogue.isTranslated) {
    return { value };
  }
  // The servers of today refuse a blank for a number or a date.
  return column?.isNullable === false && (column.kind !== 'date' || catalogue.isTranslated) ? '0' : 'null';
}
