import { DEFAULT_TIME_FORMAT, formatDate } from '../../apache/state.js';
import { setDateFormat } from '../../apache/variables.js';
import { secondsNow } from '../../ssi/environment.js';
import type { Page } from '../page/page.js';
import { onBytes } from './bridge.js';

/**
 * The date and time in the site's time zone, as `DATE_LOCAL` gave it. The format is `strftime`'s, such as `%e %B %Y`.
 * @builtin clock
 */
export function localDate(page: Page, format?: string): string {
  return formatted(page, secondsNow(page.context), 'local', format);
}

/**
 * The date and time in GMT, as `DATE_GMT` gave it. The format is `strftime`'s.
 * @builtin clock
 */
export function gmtDate(page: Page, format?: string): string {
  return formatted(page, secondsNow(page.context), 'gmt', format);
}

/**
 * When the requested page last changed, as `LAST_MODIFIED` gave it. The format is `strftime`'s.
 * @builtin request
 */
export function lastModified(page: Page, format?: string): string {
  return formatted(page, page.context.entry.modified, 'local', format);
}

/**
 * Sets the format in which `serverVariable` gives dates, for the rest of the request.
 * @builtin acts
 */
export function setTimeFormat(page: Page, format: string): void {
  setDateFormat(page.context, page.codec.encode(format));
}

function formatted(page: Page, seconds: number, zone: 'local' | 'gmt', format = DEFAULT_TIME_FORMAT): string {
  return onBytes(page, (bytes) => formatDate(page.context, bytes, seconds, zone), format);
}
