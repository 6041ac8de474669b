// Between dates and seconds, and between the page's time zone and UTC.

import { zoneAt } from '../../time/zone.js';
import { type Target, computedOnce, reuse } from '../target.js';
import { toMoment } from '../terms/convert.js';
import type { Term } from '../terms/term.js';

export const DAY = 86_400;
/** MySQL's timestamps end here. */
const LAST_SECOND = 2 ** 31 - 1;

/** Each offset of a zone, and the time at which it ends. */
type History = readonly (readonly [offset: number, end: number])[];

const histories = new Map<string | undefined, History>();

/** Since 1970, as if the date were in UTC. NULL for one that is in no calendar. */
export function secondsOf(target: Target, term: Term): string {
  const moment = toMoment(target, term);
  if (target.isSqlite) return `unixepoch(${moment})`;
  return `cast(extract(epoch from cast(substring(${moment} from '^(?!0000|.*-00).*') as timestamp)) as bigint)`;
}

export function momentAt({ isSqlite }: Target, seconds: string): string {
  return isSqlite
    ? `datetime(${seconds}, 'unixepoch')`
    : `to_char(to_timestamp(${seconds}) at time zone 'UTC', 'YYYY-MM-DD HH24:MI:SS')`;
}

export function localMoment(seconds: number, timeZone: string | undefined): string {
  return new Date((seconds + zoneAt(seconds, timeZone).offset) * 1000).toISOString().slice(0, 19).replace('T', ' ');
}

export function secondsNow({ now }: Target): number {
  return Math.floor(now() / 1000);
}

/** From seconds in UTC to those that the zone's clocks show, or with `-` back. NULL outside MySQL's range. */
export function shiftedByZone(target: Target, seconds: string, sign: '+' | '-'): string {
  const history = historyOf(target.timeZone);
  const shift = (time: number, offset: number): number => (sign === '-' ? time + offset : time);
  const write = (value: string): string => {
    const cases = history.map(
      ([offset, end]) => `when ${value} < ${shift(end, offset)} then ${value} ${sign} (${offset})`,
    );
    return `case when ${value} < ${shift(0, history[0]?.[0] ?? 0)} then null ${cases.join(' ')} end`;
  };
  return (history.length === 1 ? reuse : computedOnce)(target, seconds, write);
}

/** SQLite has no time zones, so a statement carries the changes of the page's own. */
function historyOf(timeZone: string | undefined): History {
  const known = histories.get(timeZone);
  if (known) return known;
  const offsetAt = (seconds: number): number => zoneAt(seconds, timeZone).offset;
  const history: [number, number][] = [];
  let offset = offsetAt(0);
  for (let time = 0; time < LAST_SECOND;) {
    let end = time + 20 * DAY;
    if (offsetAt(end) !== offset) {
      while (end - time > 1) {
        const middle = Math.floor((time + end) / 2);
        [time, end] = offsetAt(middle) === offset ? [middle, end] : [time, middle];
      }
      history.push([offset, end]);
      offset = offsetAt(end);
    }
    time = end;
  }
  history.push([offset, LAST_SECOND + 1]);
  histories.set(timeZone, history);
  return history;
}
