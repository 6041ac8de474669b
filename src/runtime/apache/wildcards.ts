import { lowerAscii } from '../../text/bytes.js';
import type { PageContext } from '../core/page.js';
import { Overrun, pastLimit } from '../core/problem.js';

/** Both a text and a pattern can be long and a visitor's, and then the work is their product. */
class Allowance {
  readonly #limit: number;
  readonly #place: string | undefined;
  #spent = 0;

  constructor(limit: number, place?: string) {
    this.#limit = limit;
    this.#place = place;
  }

  spend(steps: number): void {
    if ((this.#spent += steps) > this.#limit)
      throw new Overrun(pastLimit('patternSteps', this.#limit, 'steps for a pattern'), this.#place);
  }
}

/**
 * `-strmatch`, for a pattern so short that it needs no limit.
 * @builtin pure
 */
export function strmatch(text: string, pattern: string): boolean {
  return fits(text, pattern, new Allowance(Infinity));
}

/**
 * `-strcmatch`, which ignores case.
 * @builtin pure
 */
export function strcmatch(text: string, pattern: string): boolean {
  return strmatch(lowerAscii(text), lowerAscii(pattern));
}

/**
 * `-fnmatch`, whose wildcards stop at a slash.
 * @builtin pure
 */
export function fnmatch(text: string, pattern: string): boolean {
  return fitsByName(text, pattern, new Allowance(Infinity));
}

/**
 * One of those three, by its name, for a pattern that is computed or long.
 * @builtin pure
 */
export function matchWildcards(
  page: PageContext,
  text: string,
  operator: string,
  pattern: string,
  place: string,
): boolean {
  const allowance = new Allowance(page.world.settings.limits.patternSteps, place);
  if (operator === 'fnmatch') return fitsByName(text, pattern, allowance);
  return operator === 'strmatch'
    ? fits(text, pattern, allowance)
    : fits(lowerAscii(text), lowerAscii(pattern), allowance);
}

function fitsByName(text: string, pattern: string, allowance: Allowance): boolean {
  const [names, patterns] = [text.split('/'), pattern.split(/\\?\//)];
  return names.length === patterns.length && names.every((name, index) => fits(name, patterns[index] ?? '', allowance));
}

function fits(text: string, pattern: string, allowance: Allowance): boolean {
  let [position, cursor] = [0, 0];
  // Going back to the last star alone is enough, and keeps a pattern with many stars fast.
  let [afterStar, starPosition] = [-1, 0];
  while (position < text.length) {
    if (pattern[cursor] === '*') {
      afterStar = ++cursor;
      starPosition = position;
      continue;
    }
    const next = cursor < pattern.length ? take(pattern, cursor, text.charAt(position), allowance) : -1;
    if (next < 0 && afterStar < 0) return false;
    if (next < 0) allowance.spend(cursor - afterStar);
    position = next < 0 ? ++starPosition : position + 1;
    cursor = next < 0 ? afterStar : next;
  }
  return !/[^*]/.test(pattern.slice(cursor));
}

/** Where the pattern goes on if its token at `start` takes the byte, and otherwise -1. */
function take(pattern: string, start: number, byte: string, allowance: Allowance): number {
  if (pattern[start] === '?') return start + 1;
  if (pattern[start] === '[') {
    const end = takeByClass(pattern, start, byte, allowance);
    if (end !== undefined) return end;
  }
  const own = pattern[start] === '\\' && start + 1 < pattern.length ? start + 1 : start;
  return pattern[own] === byte ? own + 1 : -1;
}

/** The same for a class. Nothing if it is never closed, since its bracket is then an ordinary byte. */
function takeByClass(pattern: string, start: number, byte: string, allowance: Allowance): number | undefined {
  const isNegated = pattern[start + 1] === '!' || pattern[start + 1] === '^';
  const first = start + (isNegated ? 2 : 1);
  let [cursor, isMember] = [first, false];
  const member = (): string => pattern.charAt(pattern[cursor++] === '\\' ? cursor++ : cursor - 1);
  while (cursor < pattern.length && (cursor === first || pattern[cursor] !== ']')) {
    const from = member();
    const isRange = pattern[cursor] === '-' && pattern[cursor + 1] !== ']';
    if (isRange) cursor++;
    const to = isRange ? member() : from;
    isMember ||= byte >= from && byte <= to;
  }
  allowance.spend(cursor - start);
  if (cursor >= pattern.length) return undefined;
  return isMember === isNegated ? -1 : cursor + 1;
}
