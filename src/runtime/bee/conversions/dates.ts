import { carry, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { strftime as format } from '../../time/strftime.js';
import { zoneAt } from '../../time/zone.js';
import { reservePieces } from '../limits.js';
import { toInteger } from '../values/numbers.js';
import { parseTime } from '../time/parse-time.js';

/** The last second of the year 9999. */
const MAX_SECONDS = 253_402_300_799;

/**
 * Formats seconds since 1970 in the site's time zone, with the codes of C's `strftime`. The default is `%c`.
 *
 * @builtin state
 * @conversion
 * @basis documented
 * @example ${=981173106|strftime:%d/%m/%Y} is ${=981173106|strftime} => 03/02/2001 is Sat Feb  3 04:05:06 2001
 */
export function strftime(page: PageContext, input: string, layout: string = ''): string {
  const seconds = toInteger(input);
  if (Math.abs(seconds) > MAX_SECONDS) return '';
  reservePieces(page, plain(layout), '%');
  return carry(format(plain(layout) || '%c', seconds, zoneAt(seconds, page.world.timeZone)), input, layout);
}

/**
 * [A date, a time or a phrase](#dates) as seconds since 1970, or -1.
 *
 * @builtin clock
 * @conversion
 * @basis documented; the forms, and -1, are inferred from PHP 4
 * @example ${=3 February 2001 4:05 pm|strtotime} ${=soon|strtotime} => 981216300 -1
 */
export function strtotime(page: PageContext, input: string): number {
  return parseTime(plain(input), () => Math.floor(page.now() / 1000), page.world.timeZone) ?? -1;
}
