import { type Problem, quote } from '../core/problem.js';
import type { PatternError } from '../regex/pattern-error.js';

/** A directive names a file that the site does not have. */
export const missingFile = (path: string): Problem => ({
  severity: 'error',
  code: 'ssi-missing-file',
  message: `There is no file at ${quote(path)}.`,
  hint: path.includes('/.')
    ? 'Names that start with a dot are never read. Rename the file or its folder.'
    : 'Check the spelling and the case. A link that leads out of the site is not followed.',
});

/** The old server refused the path, or it leads out of the site. */
export const refusedPath = (path: string, reason: string): Problem => ({
  severity: 'error',
  code: 'ssi-refused-path',
  message: `The path ${quote(path)} ${reason}.`,
});

/** `#exec`, or an include of a CGI or PHP program. Nothing runs, and the program's source is not read. */
export const programNotRun = (name: string): Problem => ({
  severity: 'error',
  code: 'ssi-program',
  message: `${quote(name)} is a program, and ssic runs none.`,
  hint: 'Give it a text or a function under "hooks" in the config, or include a file that has its output.',
});

/** Includes nest deeper than the old server allowed, or than the config's `limits.includeDepth`. */
export const includeTooDeep = (limit: number): Problem => ({
  severity: 'error',
  code: 'ssi-include-depth',
  message: `Includes are nested more than ${limit} deep.`,
  hint: 'Look for a file that includes itself, or raise "limits.includeDepth" in the config, up to 500.',
});

/** An expression cannot be parsed or evaluated. */
export const badExpression = (reason: string, hint?: string): Problem => ({
  severity: 'error',
  code: 'ssi-bad-expression',
  message: reason,
  hint,
});

/** A regular expression is not valid, uses a part of PCRE that ssic lacks, or is a visitor's and could take too long. */
export const badPattern = (
  source: string,
  { message, isValid }: Pick<PatternError, 'message' | 'isValid'>,
): Problem => ({
  severity: 'error',
  code: 'ssi-bad-pattern',
  message: `The pattern ${quote(source)} ${isValid ? 'cannot be used' : 'is not valid'}: ${message}.`,
});

/** A migrated page has reached a directive that failed on the old server too. */
export const migratedFault = (message: string): Problem => ({
  severity: 'error',
  code: 'ssi-migrated-fault',
  message,
  hint: 'Mend the page where it calls fault(), and remove that call.',
});

/** An attribute has a value that the directive does not know. */
export const badValue = (attribute: string, value: string, allowed: string): Problem => ({
  severity: 'error',
  code: 'ssi-bad-value',
  message: `${quote(value)} is not a valid ${attribute}.`,
  hint: `Use ${allowed}.`,
});
