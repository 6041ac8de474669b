import type { PageContext } from '../../core/page.js';
import { timer } from '../dates/clock.js';
import { machineOf } from '../program/machine.js';

const PERIOD = 2 ** 24;

/**
 * A number from 0 up to, but not including, 1. Without `Randomize`, every run gets the same list. `Rnd(0)` repeats the
 * last number.
 * @builtin acts
 * @signature Rnd([which As Double]) As Double
 * @basis documented; the generator is inferred
 * @example Format(Rnd, "0.0000") & " " & Format(Rnd(0), "0.0000") => 0.7055 0.7055
 */
export function rnd(page: PageContext, which?: number): number {
  const machine = machineOf(page);
  if (which !== 0) machine.seed = (Math.imul(machine.seed, 1_140_671_485) + 12_820_163) & (PERIOD - 1);
  return machine.seed / PERIOD;
}

/**
 * Chooses the list of `Rnd`. Each seed has its own. With none it uses `Timer`, or if the clock runs, the host's `seed`.
 * @builtin acts clock
 * @signature Randomize([seed As Double])
 * @basis documented
 */
export function randomize(page: PageContext, seed?: number): void {
  const chosen =
    seed ?? (page.world.seed === undefined || page.world.now !== undefined ? timer(page) : page.random() * PERIOD);
  machineOf(page).seed = Math.trunc((Math.abs(chosen) % PERIOD) * 256) % PERIOD;
}
