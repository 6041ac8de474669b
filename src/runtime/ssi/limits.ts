import type { PageContext } from '../core/page.js';
import { Overrun, pastLimit } from '../core/problem.js';

/** The size of Apache's buffer for a date. Each code of a format can print thousands of bytes. */
export const MAX_TIME_FORMAT = 8192;

/**
 * Text that could have grown past `limits.stringBytes`.
 * @builtin state
 */
export function bounded(page: PageContext, text: string, place: string): string {
  const { stringBytes } = page.world.settings.limits;
  if (text.length > stringBytes) throw new Overrun(pastLimit('stringBytes', stringBytes, 'bytes in one text'), place);
  page.place = place;
  page.allocate(text.length);
  return text;
}

/**
 * The body of a template that is past one of the config's limits.
 * @builtin throws
 * @role fails
 */
export function refuse(message: string, hint: string, place: string): void {
  throw new Overrun({ severity: 'error', code: 'limit', message, hint }, place);
}
