import type { Limits } from '../core/limits.js';
import type { PageContext } from '../core/page.js';
import { Fault, Overrun, pastLimit } from '../core/problem.js';
import { overLimit } from './problems.js';
import type { Table } from './values/table.js';

export const DEFAULT_CALL_DEPTH = 400;
export const DEFAULT_INCLUDE_DEPTH = 100;

const STEPS_BETWEEN_CHECKS = 256;
/** Work on a text or an array of this size takes longer than a look at the clock. */
const LARGE = 4096;
/** What the engine may need for an element of an array, and for a byte of a text that a pattern or a parser cuts up. */
const ELEMENT_BYTES = 128;
const WORK_BYTES = 32;
/** A copy of an element shares its texts, and needs only a place in two lists and an index. */
const COPY_BYTES = 48;
const COPIES_PER_STEP = 64;

/** As much of a page as its limits need. */
export interface Budget extends Pick<PageContext, 'allocate'> {
  readonly world: { readonly settings: { readonly limits: Limits } };
}

/**
 * Marks a pass of a loop, a call or an expansion, and ends a page that has had too many, or too much time.
 * @builtin acts throws
 */
export function step(page: PageContext, place: string): void {
  const { steps } = page.world.settings.limits;
  page.place = place;
  if (++page.steps > steps) throw overrun('steps', steps, 'passes and calls', 'a loop that never ends');
  if (page.steps % STEPS_BETWEEN_CHECKS === 0) page.checkTime(place);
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
 * Gives a text that was joined from several values, unless it is too long.
 * @builtin throws
 */
export function bounded(page: PageContext, text: string): string {
  checkTextSize(page, text.length);
  return text;
}

/**
 * The body of a file that has a syntax error.
 * @builtin throws
 * @role fails
 */
export function refuse(code: string, message: string, place: string, hint?: string): void {
  throw new Fault({ severity: 'error', code, message, hint }, place);
}

export function overrun(name: keyof Limits, limit: number, what: string, suspect: string, place?: string): Overrun {
  return new Overrun(overLimit(name, limit, what, suspect), place);
}

/** A page needs no loop to spend its time on large values. */
export function checkTimeFor(page: PageContext, size: number): void {
  if (size > LARGE) page.checkTime();
}

export function checkTextSize({ world }: Budget, length: number): void {
  const { stringBytes } = world.settings.limits;
  if (length > stringBytes)
    throw overrun('stringBytes', stringBytes, 'bytes in one text', 'a text that grows without end');
}

export function checkElementCount({ world }: Budget, count: number): void {
  const { arrayElements } = world.settings.limits;
  if (count > arrayElements)
    throw overrun('arrayElements', arrayElements, 'elements in one array', 'a position or a count that is too large');
}

/**
 * Elements can share one text, which takes no memory until a conversion makes each its own. So an array counts in full,
 * and at the two bytes that a marked text takes.
 */
export function checkArray(page: Budget, table: Table): void {
  checkElementCount(page, table.size);
  checkMemory(page, table.bytes * 2);
}

/** Before a text is made. */
export function reserveText(page: Budget, length: number): void {
  checkTextSize(page, length);
  page.allocate(length);
}

/** Before an array is made. */
export function reserveElements(page: Budget, count: number): void {
  checkElementCount(page, count);
  reserve(page, count * ELEMENT_BYTES);
}

/** Before an array is changed. If it shares its elements, it then copies them all, which counts as passes too. */
export function reserveCopy(page: PageContext, table: Table | undefined): void {
  if (!table?.isShared || table.size < COPIES_PER_STEP) return;
  page.steps += Math.floor(table.size / COPIES_PER_STEP);
  page.allocate(table.size * COPY_BYTES);
  page.checkTime();
}

/** Before a text is cut at each `separator`, which is one byte. */
export function reservePieces(page: Budget, text: string, separator: string): void {
  let count = 1;
  for (let found = -1; (found = text.indexOf(separator, found + 1)) >= 0;) checkElementCount(page, ++count);
  reserveElements(page, count);
}

/** Before a text goes to a parser, or to a pattern that may match at each byte. */
export function reserveWork(page: Budget, text: string): void {
  reserve(page, text.length * WORK_BYTES);
}

function reserve(page: Budget, bytes: number): void {
  checkMemory(page, bytes);
  page.allocate(bytes);
}

/** This much can be told also where the host cannot measure its memory. */
function checkMemory({ world }: Budget, bytes: number): void {
  const { memoryBytes } = world.settings.limits;
  if (bytes > memoryBytes) throw new Overrun(pastLimit('memoryBytes', memoryBytes, 'bytes of memory'));
}
