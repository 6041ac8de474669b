import type { PageContext } from '../core/page.js';
import { MAX_TIME_FORMAT } from '../ssi/limits.js';
import { strftime } from '../time/strftime.js';
import { GMT, zoneAt } from '../time/zone.js';

export const DEFAULT_TIME_FORMAT = '%A, %d-%b-%Y %H:%M:%S %Z';
export const DEFAULT_ERROR_TEXT = '[an error occurred while processing this directive]';

interface ApacheState {
  /** Of the date variables, which all files share. */
  dateFormat: string;
  /** Of the last parsed include that had one. It replaces the page's. */
  query?: string;
}

export const apacheState = (): ApacheState => ({ dateFormat: DEFAULT_TIME_FORMAT });

export function formatDate(page: PageContext, whole: string, seconds: number, zone: 'local' | 'gmt'): string {
  const format = whole.slice(0, MAX_TIME_FORMAT);
  if (zone === 'local') return strftime(format, seconds, zoneAt(seconds, page.world.timeZone));
  // Apache replaces a plain %Z itself. With a flag it reaches the C library, which says UTC.
  return strftime(
    format.replace(/%[^]/g, (code) => (code === '%Z' ? 'GMT' : code)),
    seconds,
    { ...GMT, abbreviation: () => 'UTC' },
  );
}
