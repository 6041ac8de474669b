// The config's limits, for functions that are handed no `App`. They are the same for every request to a site, so it does
// not matter which program has set them.
import type { PageContext } from '../../core/page.js';
import { Overrun, outOfTime } from '../../core/problem.js';
import { checkGosub } from '../../fcbasic/index.js';
import { pageFor } from '../../fcbasic/program/exports.js';

/** What the exact runtime is told of a fault's line and column. Here a stack trace has them. */
export const NO_PLACE = '1:1';

/** Reading the clock costs as much as a hundred passes of a loop. */
const PASSES_BETWEEN_READINGS = 64;

let holder: PageContext | undefined;
let source: object | undefined;
let seconds = Infinity;
let passes = 0;
/** When the code that is running was first seen. It is forgotten as soon as that code waits or ends. */
let since: number | undefined;

export function adoptLimits({ world: { settings } }: PageContext): void {
  if (source === settings.limits) return;
  [source, seconds, holder] = [settings.limits, settings.limits.seconds, pageFor('/', {})];
  Object.assign(holder.world.settings.limits, settings.limits, { seconds: Infinity });
}

/** A page that is only asked for the limits on sizes. */
export function limitsHolder(): PageContext {
  return (holder ??= pageFor('/', {}));
}

/**
 * Ends the program once it has run for the site's time limit without waiting. Nothing else can stop a loop, so put this
 * in any loop that might never end. A command has no time limit.
 */
export function checkTime(): void {
  if (++passes % PASSES_BETWEEN_READINGS === 0) checkClock();
}

/** The subroutines that have begun and not yet ended, where a `Gosub` could not become a call. The latest comes first. */
export type Returns = { readonly to: number; readonly depth: number; readonly rest: Returns } | undefined;

/** Throws error 28 if more subroutines have begun and not yet ended than the site's `limits.callDepth` allows. */
export function checkDepth(depth: number): void {
  checkGosub(limitsHolder(), depth, NO_PLACE);
}

function checkClock(): void {
  const now = performance.now();
  if (since === undefined) void Promise.resolve().then(() => (since = undefined));
  if (now - (since ??= now) > seconds * 1000) throw new Overrun(outOfTime(seconds));
}
