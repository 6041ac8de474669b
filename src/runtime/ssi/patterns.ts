import type { PageContext } from '../core/page.js';
import { type Captures, type Pattern, boundsOf, compilePcre } from '../regex/pattern.js';
import { compileComputed, validPattern } from './computed-pattern.js';

/**
 * A pattern that holds a variable.
 * @builtin throws
 */
export function computedPcre(page: PageContext, source: string, flags: string, place: string): Pattern {
  return validPattern(source, compileComputed(page, source, flags)).within(boundsOf(page, place));
}

/**
 * A pattern that the compiler has found valid, and that could take too long as a `RegExp`, or give other results.
 * @builtin pure
 */
export function boundedPcre(page: PageContext, source: string, flags: string, place: string): Pattern {
  return validPattern(source, compilePcre(source, flags)).within(boundsOf(page, place));
}

/** A pattern under the default limits, for code with no page at hand. */
export function pcre(source: string, flags: string): Pattern {
  return validPattern(source, compilePcre(source, flags));
}

export { pcre as checkedPcre };

/**
 * Gives a literal the names of its groups.
 * @builtin pure
 */
export function withNames(regex: RegExp, names: readonly (readonly [name: string, group: number])[]): Pattern {
  return { names: new Map(names), exec: (subject) => regex.exec(subject) };
}

/** @builtin pure */
export function matches(subject: string, pattern: Pattern): boolean {
  return pattern.exec(subject) !== null;
}

/** @builtin pure */
export function match(subject: string, pattern: Pattern): Captures | undefined {
  return pattern.exec(subject) ?? undefined;
}

/** @builtin pure */
export function group(captures: Captures | undefined, number: number): string | undefined {
  return captures?.[number];
}

/**
 * What directives see of the captures of an Apache 2.4 expression: the whole match alone.
 * @builtin pure
 */
export function wholeMatch(captures: Captures | undefined): Captures | undefined {
  return captures?.slice(0, 1);
}
