import type { PageContext } from '../core/page.js';
import { Fault } from '../core/problem.js';
import { type Pattern, boundsOf, compilePcre } from '../regex/pattern.js';
import { compileComputed, validPattern } from '../ssi/computed-pattern.js';
import { badPattern } from '../ssi/problems.js';
import { parse } from './pattern.generated.js';

/** A dot matches a line feed, and `$` only the very end. */
export const PATTERN_FLAGS = 'sD';

/** PCRE takes no longer one, so a longer one need not be read. */
const MAX_LENGTH = 65_535;

/** Three characters at least, so that `/` and `//` can be looked for. */
export function isPattern(key: string): boolean {
  return key.length > 2 && key.startsWith('/') && key.endsWith('/');
}

/** `source` is what stands between the slashes. */
export function toPcre(source: string): string {
  if (source.length > MAX_LENGTH) throw new Fault(badPattern(source, { message: 'it is too large', isValid: false }));
  try {
    return parse(source, { startRule: 'Pattern' });
  } catch (error) {
    const { expected, message } = error as { expected?: unknown; message: string };
    throw new Fault(badPattern(source, { message: expected ? 'a \\) has no \\(' : message, isValid: false }));
  }
}

/**
 * A pattern that holds a variable, from what stands between its slashes.
 * @builtin throws
 */
export function computedPattern(page: PageContext, source: string, place: string): Pattern {
  return validPattern(source, compileComputed(page, toPcre(source), PATTERN_FLAGS)).within(boundsOf(page, place));
}

/**
 * What `@indexof` and `@split` look for: a pattern if the text has a slash at both ends, and otherwise the text.
 * @builtin throws
 */
export function computedKey(page: PageContext, text: string, place: string): string | Pattern {
  return isPattern(text) ? computedPattern(page, text.slice(1, -1), place) : text;
}

/** `computedPattern` under the default limits, for code with no page at hand. */
export function pattern(source: string): Pattern {
  return validPattern(source, compilePcre(toPcre(source), PATTERN_FLAGS));
}

/** `computedKey` under the default limits. */
export function searchKey(text: string): string | Pattern {
  return isPattern(text) ? pattern(text.slice(1, -1)) : text;
}
