import type { Limits } from '../../runtime/core/limits.js';
import type { Problem } from '../../runtime/core/problem.js';
import { compilePcre } from '../../runtime/regex/pattern.js';
import { backtrackingPattern } from '../../runtime/regex/problems.js';
import { boundedRegex, flagsOf } from '../../server/gate/bounded-regex.js';
import type { Place, Regex, Rules } from '../../server/gate/rules.js';
import type { Line } from './parse.js';

/** What the readers of one .htaccess file share. */
export interface Reading {
  readonly folder: string;
  readonly limits: Limits;
  readonly report: (line: Line, problem: Problem) => void;
  /** The text of a file of passwords or groups, by its path on the old server. */
  readonly readSecret: (path: string) => string | undefined;
}

/**
 * Gives what one line says, or why that is not carried over. `inForce` are the rules before it, and `own` those of them
 * that stand in the same file and section.
 */
export type Reader = (line: Line, reading: Reading, inForce: Rules, own: Rules) => Rules | string;

/** Nothing, if the pattern is not valid or cannot be translated. */
export function regexOf(
  source: string | undefined,
  line: Line,
  { folder, limits, report }: Reading,
  ignoresCase = false,
): Regex | undefined {
  if (source === undefined) return undefined;
  const pattern = compilePcre(source, flagsOf(ignoresCase));
  if (pattern instanceof Error) return undefined;
  const { harmless, obstacle } = pattern;
  if (obstacle) report(line, backtrackingPattern(source, obstacle));
  const rest = harmless
    ? { harmless: [harmless.source, harmless.flags] as const }
    : { path: `${folder}.htaccess`, place: `${line.number}:1` };
  return boundedRegex({ source, ignoresCase, ...rest }, limits);
}

export function placeOf({ number }: Line, { folder }: Reading): Place {
  return `${folder}.htaccess:${number}`;
}

/** The reader of a directive that is On or Off. */
export function flagOf(read: (isOn: boolean) => Rules): Reader {
  return ({ args: [word = ''] }) => (/^(on|off)$/i.test(word) ? read(/^on$/i.test(word)) : 'it needs On or Off');
}
