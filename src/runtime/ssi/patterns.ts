import { Fault } from '../problem.js';
import { type Captures, type Pattern, compilePcre } from '../regex/pattern.js';
import { badPattern } from './problems.js';

/**
 * A pattern that is computed.
 * @builtin throws
 */
export function pcre(source: string, flags: string): Pattern {
  const pattern = compilePcre(source, flags);
  if (pattern instanceof Error) throw new Fault(badPattern(source, pattern));
  return pattern;
}

/**
 * A pattern that the compiler has found valid, and that a `RegExp` literal cannot express.
 * @builtin pure
 */
export function checkedPcre(source: string, flags: string): Pattern {
  return pcre(source, flags);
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
