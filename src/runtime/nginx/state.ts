import type { Template } from '../core/files.js';
import type { Frame, PageContext } from '../core/page.js';
import type { Captures } from '../regex/pattern.js';
import { secondsNow } from '../ssi/environment.js';
import { strftime } from '../time/strftime.js';
import { GMT, zoneAt } from '../time/zone.js';

export const ERROR_TEXT = '[an error occurred while processing the directive]';

const DEFAULT_TIME_FORMAT = '%A, %d-%b-%Y %H:%M:%S %Z';

interface NginxState {
  /** Of the last match that succeeded, in any file. It ends at the last group that took part. */
  captures: Captures;
  readonly blocks: Map<string, Template>;
  readonly timeFormats: Map<Frame, string>;
}

export const nginxState = (): NginxState => ({ captures: [], blocks: new Map(), timeFormats: new Map() });

export function formatNow(page: PageContext, zone: 'local' | 'gmt', format = DEFAULT_TIME_FORMAT): string {
  const seconds = secondsNow(page);
  return strftime(format, seconds, zone === 'gmt' ? GMT : zoneAt(seconds, page.world.timeZone));
}
