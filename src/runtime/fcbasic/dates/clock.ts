import type { PageContext } from '../../core/page.js';
import { Overrun, outOfTime } from '../../core/problem.js';
import { zoneAt } from '../../time/zone.js';
import { DAY, UNIX_EPOCH, secondsOf } from './days.js';
import { flush } from '../platform/output.js';
import { machineOf } from '../program/machine.js';

/** A timer cannot be set for more than 24 days. */
const LONGEST_NAP = DAY;

/**
 * The host's date and time, in its zone.
 * @builtin clock
 * @signature Now As Date
 * @basis the name is documented
 * @example Now => 4/1/2003 12:00:00 PM
 */
export function now(page: PageContext): number {
  return Math.floor(localSeconds(page)) / DAY;
}

/**
 * Today, with no time.
 * @builtin clock
 * @signature Date As Date
 * @basis inferred
 * @example Date => 4/1/2003
 */
export function today(page: PageContext): number {
  return Math.floor(localSeconds(page) / DAY);
}

/**
 * The time of day.
 * @builtin clock
 * @signature Time As Date
 * @basis inferred
 * @example Time => 12:00:00 PM
 */
export function timeOfDay(page: PageContext): number {
  return Math.floor(timer(page)) / DAY;
}

/**
 * Seconds since midnight.
 * @builtin clock
 * @signature Timer As Double
 * @basis the name is documented
 * @example Timer => 43200
 */
export function timer(page: PageContext): number {
  return Math.round((localSeconds(page) % DAY) * 1000) / 1000;
}

/**
 * Waits for a number of seconds, or until a Date. A page cannot wait beyond its time limit.
 * @builtin acts throws async
 * @signature Sleep(seconds As Double)
 * @basis documented
 */
export async function sleep(page: PageContext, seconds: number, place: string): Promise<void> {
  const limit = page.world.settings.limits.seconds;
  page.isRepeatable = false;
  if (machineOf(page).dialogue?.isReplaying) return;
  yieldTime(page, place);
  if (seconds * 1000 > page.timeLeft()) throw new Overrun(outOfTime(limit), place);
  for (let rest = seconds; rest > 0; rest -= LONGEST_NAP) {
    await new Promise((wake) => setTimeout(wake, Math.min(rest, LONGEST_NAP) * 1000));
  }
  page.checkTime(place);
}

/**
 * @builtin clock acts throws async
 * @signature Sleep(until As Date)
 */
export function sleepUntil(page: PageContext, until: number, place: string): Promise<void> {
  return sleep(page, secondsOf(until) - localSeconds(page), place);
}

/**
 * In a terminal, sends the output so far. On the web, checks the time limit. The arguments of `DoEvents` are evaluated
 * and ignored, as their meaning is lost. `GiveTime` may be written `Give Time`.
 * @builtin acts throws
 * @signature DoEvents([start As Double], [finish As Double])
 * @signature GiveTime
 * @basis documented; the effect is ours
 */
export function yieldTime(page: PageContext, place: string, _start?: number, _finish?: number): void {
  flush(page);
  page.checkTime(place);
}

/** Since day 0. Unlike the clock of a template, it moves during a run, because programs wait on it in loops. */
function localSeconds(page: PageContext): number {
  const { now: fixed, timeZone } = page.world;
  page.isRepeatable &&= fixed !== undefined;
  const seconds = (fixed ?? machineOf(page).dialogue?.clock() ?? Date.now()) / 1000;
  return seconds + zoneAt(seconds, timeZone).offset + UNIX_EPOCH * DAY;
}
