import type { PageContext } from '../../core/page.js';
import { Fault, outOfTime } from '../../core/problem.js';
import { toNumber } from '../values/numbers.js';
import { stateOf } from '../scope/state.js';
import type { Value } from '../values/table.js';
import { attempt, named } from './command.js';

/**
 * Waits so many seconds. They count towards the page's time.
 * @builtin acts throws async
 */
export function sleep(page: PageContext, place: string, ...pairs: readonly Value[]): Promise<void> {
  const milliseconds = Math.max(toNumber(named(pairs).sleep ?? ''), 0) * 1000;
  return attempt(page, 'sleep', place, async () => {
    if (milliseconds > page.timeLeft()) throw new Fault(outOfTime(page.world.settings.limits.seconds), place);
    await stateOf(page).stored?.flush();
    await new Promise((resolve) => setTimeout(resolve, milliseconds));
    await stateOf(page).stored?.refresh();
  });
}
