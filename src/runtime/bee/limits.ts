import type { PageContext } from '../page.js';
import { Fault } from '../problem.js';
import { overLimit } from './problems.js';

export const MAX_CALL_DEPTH = 400;
export const MAX_EXPANSION_DEPTH = 100;
export const MAX_INCLUDE_DEPTH = 100;
const MAX_TEXT_BYTES = 32 * 1024 * 1024;
const MAX_ELEMENTS = 1_000_000;

/**
 * Marks a pass of a loop, a call or an expansion, and ends a page that has had too many, or too much time or output.
 * @builtin acts throws
 */
export function step(page: PageContext, place: string): void {
  const { steps } = page.world.settings.limits;
  page.place = place;
  if (++page.steps > steps) {
    throw new Fault(
      overLimit('passes and calls', steps, 'Look for a loop that never ends, or raise "limits.steps" in the config.'),
    );
  }
  checkTextSize(page.output.length);
  if (page.steps % 32 === 0) page.checkTime(place);
}

/**
 * Gives its value, and makes a fault in the conversion that takes it point to `place`.
 * @builtin acts
 */
export function at<Value>(page: PageContext, place: string, value: Value): Value {
  page.place = place;
  return value;
}

/**
 * The body of a file that has a syntax error.
 * @builtin throws
 */
export function refuse(code: string, message: string, place: string): void {
  throw new Fault({ severity: 'error', code, message }, place);
}

export function checkTextSize(length: number): void {
  if (length > MAX_TEXT_BYTES)
    throw new Fault(overLimit('bytes in one text', MAX_TEXT_BYTES, 'Look for a text that grows without end.'));
}

export function checkElementCount(count: number): void {
  if (count > MAX_ELEMENTS)
    throw new Fault(
      overLimit('elements in one array', MAX_ELEMENTS, 'Look for a position or a count that is too large.'),
    );
}
