import type { Problem } from '../../runtime/problem.js';
import { compilePcre } from '../../runtime/regex/pattern.js';
import { flagsOf } from '../../server/gate/regex.js';
import type { Regex } from '../../server/gate/rules.js';
import type { Line } from './parse.js';

/** What the readers of one .htaccess file share. */
export interface Reading {
  readonly folder: string;
  readonly report: (line: Line, problem: Problem) => void;
  /** The text of a file of passwords or groups, by its path on the old server. */
  readonly readSecret: (path: string) => string | undefined;
}

/** Nothing, if the pattern is not valid or cannot be translated. */
export function regexOf(source: string | undefined, ignoresCase = false): Regex | undefined {
  if (source === undefined || compilePcre(source, flagsOf(ignoresCase)) instanceof Error) return undefined;
  return { source, ignoresCase };
}

/** The names that a `<Files>` or `<FilesMatch>` section covers. */
export function namesOf({ name, args: [first = '', second] }: Line): Regex | undefined {
  if (name === '<filesmatch' || first === '~') return regexOf(first === '~' ? second : first);
  const source = first
    .replace(/[.+^$(){}|]/g, '\\$&')
    .replaceAll('*', '.*')
    .replaceAll('?', '.')
    .replaceAll('[!', '[^');
  return regexOf(`^${source}$`);
}

export function isFilesSection({ name }: Line): boolean {
  return name === '<files' || name === '<filesmatch';
}
