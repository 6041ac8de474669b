// The config's limits, while a program runs. Depth and size are BASIC's own errors 28 and 7, which a program can trap,
// though it gets no deeper and no larger by that. Time and memory end the page.
import type { Limits } from '../../core/limits.js';
import type { PageContext } from '../../core/page.js';
import { pastLimit } from '../../core/problem.js';
import { type BasicError, TOO_LARGE, failure } from './errors.js';
import { machineOf } from './machine.js';

const MAX_GOSUB_DEPTH = 10_000;
/** Low, because the engine writes to standard error when its stack runs out inside an asynchronous function. */
const MAX_WAITING_DEPTH = 2500;
/** Half of the longest string that the engine has, so that two can always be joined and then refused. */
const MAX_LENGTH = 2 ** 28 - 16;
/** Beyond this, the engine can end the process in place of throwing. */
const MAX_ELEMENTS = 2 ** 25;
/** Reading the clock costs as much as a hundred steps. */
const STEPS_BETWEEN_CHECKS = 256;
/** One statement can copy or scan the largest value that there is, so each such part of that counts as a step. */
const BYTES_PER_STEP = 256 * 1024;
/** A power of two. */
const APPENDED_BYTES = 4096;

/**
 * Marks a pass of a loop or a call, and ends a page that has had its time or its memory.
 * @builtin acts throws
 */
export function step(page: PageContext, place: string): void {
  if ((page.steps += machineOf(page).stepCost) < STEPS_BETWEEN_CHECKS) return;
  page.steps = 0;
  page.checkTime(place);
}

/**
 * A text that has just been made, if it is not too long.
 * @builtin throws
 */
export function fit(page: PageContext, text: string, place: string): string {
  checkLength(page, text.length, place);
  page.place = place;
  announce(page, text.length, text.length);
  return text;
}

/**
 * `s = s & added`, which the engine does without a copy. So a text is announced only as it passes each mark.
 * @builtin throws
 */
export function append(page: PageContext, text: string, added: string | number, place: string): string {
  const more = typeof added === 'string' ? added : `${added}`;
  const length = text.length + more.length;
  checkLength(page, length, place);
  if ((length ^ text.length) >= APPENDED_BYTES) {
    page.place = place;
    announce(page, length, Math.max(more.length, APPENDED_BYTES));
  }
  return text + more;
}

/** @builtin throws */
export function checkGosub(page: PageContext, depth: number, place: string): void {
  const { callDepth = MAX_GOSUB_DEPTH } = page.world.settings.limits;
  if (depth > callDepth) throw refusal(28, 'callDepth', callDepth, 'Gosubs inside each other', place);
}

/**
 * For modules that were compiled before the depth was a setting.
 * @builtin throws
 */
export function checkDepth(depth: number, place: string): number {
  if (depth > MAX_GOSUB_DEPTH) throw failure(28, place);
  return depth;
}

/** @builtin acts throws */
export function enterCall(page: PageContext, place: string): void {
  const machine = machineOf(page);
  const { callDepth = MAX_WAITING_DEPTH } = page.world.settings.limits;
  if (machine.depth >= callDepth) throw refusal(28, 'callDepth', callDepth, 'calls inside each other', place);
  machine.depth++;
}

/** @builtin acts */
export function leaveCall(page: PageContext): void {
  machineOf(page).depth--;
}

export function checkLength(page: PageContext, length: number, place: string): void {
  const { stringBytes } = page.world.settings.limits;
  if (length > stringBytes) throw refusal(7, 'stringBytes', stringBytes, 'bytes in a string', place);
  if (length > MAX_LENGTH) throw failure(7, place, TOO_LARGE);
}

export function checkElements(page: PageContext, count: number, place: string): void {
  const { arrayElements } = page.world.settings.limits;
  if (count > arrayElements) throw refusal(7, 'arrayElements', arrayElements, 'elements in an array', place);
  if (count > MAX_ELEMENTS) throw failure(7, place, TOO_LARGE);
  page.place = place;
}

/** Comes before an array of this size is made. */
export function makeRoom(page: PageContext, bytes: number): void {
  announce(page, bytes, bytes);
}

function announce(page: PageContext, size: number, allocated: number): void {
  if (size > BYTES_PER_STEP) {
    const machine = machineOf(page);
    machine.stepCost = Math.max(machine.stepCost, Math.ceil(size / BYTES_PER_STEP));
  }
  page.allocate(allocated);
}

function refusal(number: 7 | 28, name: keyof Limits, limit: number, what: string, place: string): BasicError {
  const { message, hint } = pastLimit(name, limit, what);
  return failure(number, place, `${message} ${hint}`);
}
