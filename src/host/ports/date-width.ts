import type { SqlColumn } from '../../runtime/ports/sql.js';

/** How many characters a column of a type such as `date` or `timestamp` shows, with `scale` digits for parts of a second. */
export function widthOfDate(type: string, scale: number): Pick<SqlColumn, 'precision' | 'scale'> {
  const form = /datetime|stamp/i.test(type) ? 'yyyy-mm-dd hh:mm:ss' : /time/i.test(type) ? 'hh:mm:ss' : 'yyyy-mm-dd';
  return { precision: form.length + (scale > 0 ? scale + 1 : 0), scale };
}
