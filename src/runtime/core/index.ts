import { outputOfHook } from './hooks.js';
import type { PageContext } from './page.js';
import { Fault, pageFailed } from './problem.js';

export * from './saved-files.js';

/** A mask. Reading the clock costs as much as a hundred steps. */
const STEPS_BETWEEN_CHECKS = 0xff;

/**
 * The body of a template that could not be compiled.
 * @builtin throws
 * @role fails
 */
export function abort(reason: string, place: string): void {
  throw new Fault(pageFailed(reason), place);
}

/**
 * Marks a pass of a loop or a call, and ends a page that has run for too long.
 * @builtin acts throws
 */
export function step(page: PageContext, place: string): void {
  if ((++page.steps & STEPS_BETWEEN_CHECKS) === 0) page.checkTime(place);
}

/**
 * Tells the host that a place has been reached. Only code that is compiled to measure coverage calls it.
 * @builtin acts
 */
export function trace(page: PageContext, key: string): void {
  page.world.log(key);
}

/**
 * Writes what the config's hook gives in place of a program's output.
 * @builtin gets request acts writes throws
 * @role hooks
 */
export function runHook(page: PageContext, name: string): void {
  page.write(outputOfHook(page, name));
}
