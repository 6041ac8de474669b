import type { Problem } from '../../ir/finding.js';
import { quote } from '../../runtime/core/problem.js';
import { suggest } from '../suggest.js';

/** The file cannot be compiled. A page that runs it answers 500. */
export const syntaxError = (reason: string): Problem => ({
  severity: 'error',
  code: 'bee-syntax',
  message: `${reason.charAt(0).toUpperCase()}${reason.slice(1)}.`,
});

/** A built-in command has no attribute of this name, and ignores it. In a script, that is often a missing `;`. */
export const unknownAttribute = (command: string, name: string, known: readonly string[]): Problem => ({
  severity: 'warning',
  code: 'bee-unknown-attribute',
  message: `"${command}" has no attribute named ${quote(name)}.`,
  hint: suggest(name, known) ?? 'If a new statement starts here, the one before it needs a ";".',
});

/** A function has the name of a built-in command, which cannot be redefined. It can still serve as a conversion. */
export const builtInRedefined = (name: string): Problem => ({
  severity: 'warning',
  code: 'bee-built-in-redefined',
  message: `${quote(name)} is a built-in command, so no command can call this function.`,
});

/** A name such as `FORM%q` is of a class of the page's own, since the names of classes do not ignore case. */
export const upperCaseClass = (name: string): Problem => ({
  severity: 'warning',
  code: 'bee-upper-case-class',
  message: `${quote(name)} is not the class "${name.toLowerCase()}": the names of variables do not ignore case.`,
  hint: `Write "${name.toLowerCase()}%" if that is meant.`,
});

/** A file is not UTF-8, and nothing settles whether a `\`, a brace or a bar in it is the second byte of a character. */
export const unclearEncoding = (byte: string): Problem => ({
  severity: 'warning',
  code: 'bee-unclear-encoding',
  message: `The encoding of this file is not clear. In Shift_JIS, GBK or Big5, the "${byte}" here is half of a character.`,
  hint: 'Name the encoding with "charset" in the config, such as "Shift_JIS" or "windows-1252".',
});

export const tooComplex = (limit: number, what: string): Problem => ({
  severity: 'error',
  code: 'limit',
  message: `This is past the limit of ${limit} ${what}.`,
  hint: 'No setting raises that. Split it into several.',
});

/** A value takes one conversion. What looks like a second is a part of the first, so `{q|substr:0,3|htmldisp}` is not escaped. */
export const chainedConversion = (name: string, nested: string): Problem => ({
  severity: 'warning',
  code: 'bee-chained-conversion',
  message: `${quote(name)} is not applied here: a value takes only one conversion.`,
  hint: `Nest them: ${nested}`,
});

/** A count in a pattern, such as `{4}`, is read as the variable named `4`, and so vanishes from the pattern. */
export const vanishingCount = (count: string): Problem => ({
  severity: 'warning',
  code: 'bee-vanishing-count',
  message: `${quote(count)} is read as a variable, and so is not a count in this pattern.`,
  hint: `Write ${count.replace(/\d+/, '$&,$&')}, or give the conversion as !conv="...", which is not expanded.`,
});
