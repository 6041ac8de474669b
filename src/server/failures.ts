import { fromUnicode } from '../text/bytes.js';
import type { Limits } from '../runtime/core/limits.js';
import type { PageContext } from '../runtime/core/page.js';
import { Fault, type Problem, type Report, pageFailed } from '../runtime/core/problem.js';

/** The engine's own limits, by the words of its errors, and the limits of the config that should have come first. */
const ENGINE_LIMITS: readonly (readonly [words: RegExp, what: string, names: readonly (keyof Limits)[]])[] = [
  [/call stack size|stack overflow/i, 'depth', ['callDepth', 'includeDepth', 'expansionDepth', 'nesting']],
  [/^Invalid (string length|count value)|^Cannot create a string/, 'length of text', ['stringBytes', 'outputBytes']],
  [/^Invalid (typed )?array length|maximum size exceeded|^Too many (prop|elem)/, 'size of array', ['arrayElements']],
  [/^Array buffer allocation failed/, 'memory', ['memoryBytes']],
];

/** What ended a page, at the best place that is known. */
export function reportOf(error: unknown, page: PageContext): Report {
  const place = error instanceof Fault ? error.place : undefined;
  return { ...problemOf(error), ...(place === undefined ? page.locate() : { path: page.frame.path, place }) };
}

export function problemOf(error: unknown): Problem {
  if (error instanceof Fault) return error.problem;
  const message = error instanceof Error ? error.message : String(error);
  const [, what, names] = ENGINE_LIMITS.find(([words]) => words.test(message)) ?? [];
  if (!names) return pageFailed(fromUnicode(message));
  return {
    severity: 'error',
    code: 'limit',
    message: `This is past the limit of the ${what} that the JavaScript engine allows.`,
    hint: `Look for something that grows without end. A lower ${names.map((name) => `"limits.${name}"`).join(' or ')} in the config stops it sooner.`,
  };
}
