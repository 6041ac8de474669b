import type { Limits } from '../../runtime/core/limits.js';
import type { Problem } from '../../runtime/core/problem.js';
import { compilePcre } from '../../runtime/regex/pattern.js';
import { backtrackingPattern } from '../../runtime/regex/problems.js';
import { boundedRegex, flagsOf } from '../../server/gate/bounded-regex.js';
import type { Regex } from '../../server/gate/rules.js';
import type { Line } from './parse.js';

/** What the readers of one .htaccess file share. */
export interface Reading {
  readonly folder: string;
  readonly limits: Limits;
  readonly report: (line: Line, problem: Problem) => void;
  /** The text of a file of passwords or groups, by its path on the old server. */
  readonly readSecret: (path: string) => string | undefined;
}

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

/** The names that a `<Files>` or `<FilesMatch>` section covers. */
export function namesOf(line: Line, reading: Reading): Regex | undefined {
  const [first = '', second] = line.args;
  if (line.name === '<filesmatch' || first === '~') return regexOf(first === '~' ? second : first, line, reading);
  const source = first
    .replace(/[.+^$(){}|]/g, '\\$&')
    .replaceAll('*', '.*')
    .replaceAll('?', '.')
    .replaceAll('[!', '[^');
  return regexOf(`^${source}$`, line, reading);
}

export function isFilesSection({ name }: Line): boolean {
  return name === '<files' || name === '<filesmatch';
}
