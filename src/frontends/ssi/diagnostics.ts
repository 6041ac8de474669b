import type { Problem } from '../../ir/finding.js';
import { quote } from '../../runtime/core/problem.js';
import { suggest } from '../suggest.js';

/** The dialect has no directive of this name. */
export const unknownDirective = (name: string, known: Iterable<string>): Problem => ({
  severity: 'error',
  code: 'ssi-unknown-directive',
  message: `There is no directive named ${quote(name)}.`,
  hint: suggestName(name, [...known]),
});

/** The directive has no attribute of this name. */
export const unknownAttribute = (directive: string, name: string, known: readonly string[]): Problem => ({
  severity: 'error',
  code: 'ssi-unknown-attribute',
  message: `#${directive} has no attribute named ${quote(name)}.`,
  hint: suggestName(name, known) ?? (known.length > 0 ? `Its attributes are ${known.join(', ')}.` : 'It takes none.'),
});

/** Attributes are missing, repeated, in the wrong order or at odds with each other. */
export const wrongAttributes = (directive: string, reason: string): Problem => ({
  severity: 'error',
  code: 'ssi-wrong-attributes',
  message: `#${directive} ${reason}.`,
});

/** Apache stops reading a directive, in silence, at an attribute with no `=`. */
export const attributeWithoutValue = (name: string): Problem => ({
  severity: 'warning',
  code: 'ssi-attribute-without-value',
  message: `The attribute ${quote(name)} has no value, so the rest of the directive is ignored.`,
  hint: 'Write name="value", and put a space before "-->".',
});

/** The directive's syntax is wrong. */
export const malformedDirective = (reason: string): Problem => ({
  severity: 'error',
  code: 'ssi-malformed-directive',
  message: `This directive cannot be read: ${reason}.`,
});

/** With a space before its `#`, a directive is a plain comment. Classic ASP ran such includes. */
export const spacedDirective = (): Problem => ({
  severity: 'warning',
  code: 'spaced-directive',
  message: 'With a space before "#", this is a plain comment, and includes nothing.',
  hint: 'If it is meant to run, remove the space, or set "lenient": true in the config.',
});

/** In Shift_JIS, the second byte of some characters is that of a backslash, and the server took it for one. */
export const shiftJisBackslash = (): Problem => ({
  severity: 'warning',
  code: 'ssi-shift-jis-backslash',
  message: 'In Shift_JIS this character ends in the byte of a backslash, which escapes what follows it.',
  hint: 'Put a space after it, or save the file as UTF-8.',
});

/** The file ends inside a directive. */
export const unfinishedDirective = (): Problem => ({
  severity: 'error',
  code: 'ssi-unfinished-directive',
  message: 'This directive is still open at the end of the file, so the rest of the file is lost.',
  hint: 'Look for a missing quote or "-->". A value without quotes needs a space after it.',
});

/** An `#if` or a `#block` runs to the end of its file. */
export const unclosed = (opener: string, closer: string): Problem => ({
  severity: 'warning',
  code: 'ssi-unclosed',
  message: `This #${opener} has no #${closer}, so it runs to the end of the file.`,
});

/** An `#elif`, `#else` or `#endif` has no `#if` to belong to. It is an error where the old server printed one. */
export const strayDirective = (name: string, severity: Problem['severity']): Problem => ({
  severity,
  code: 'ssi-stray-directive',
  message: `This #${name} does not belong to an open #if${name === 'endif' ? '' : ', or follows its #else'}.`,
});

/** nginx does not allow an `#if` inside another in the same file. */
export const nestedIf = (): Problem => ({
  severity: 'error',
  code: 'nginx-nested-if',
  message: 'An #if cannot stand inside another in nginx.',
  hint: 'Move the inner #if to a file of its own, and include that.',
});

/** Here ssic deliberately gives other bytes than the old server. */
export const knownDifference = (theirs: string, ours: string): Problem => ({
  severity: 'warning',
  code: 'ssi-known-difference',
  message: `${theirs} ${ours}`,
});

/** What an option or a format of this tag meant is not known, so the object's text is printed as it stands. */
export const ignoredOption = (name: string, option: string): Problem => ({
  severity: 'warning',
  code: 'firstclass-ignored-option',
  message: `The option ${quote(option)} of ${quote(`X-FC-${name}`)} is not known, and is ignored.`,
  hint: 'Store the text as it should be printed, or answer the tag through the "firstClassTag" hook.',
});

/** The tag is not among those that are known. It is copied to the page, unless the host has an answer for it. */
export const unknownTag = (name: string): Problem => ({
  severity: 'warning',
  code: 'firstclass-unknown-tag',
  message: `The tag ${quote(`X-FC-${name}`)} is not known, and is copied as it stands.`,
  hint: 'Give its output under "firstclass.tags" in the config, or through the "firstClassTag" hook.',
});

/** The manual contradicts itself on where a list of this shape starts counting. */
export const disputedListBase = (): Problem => ({
  severity: 'warning',
  code: 'firstclass-list-base',
  message:
    "This list's first entry is taken as number 1, as in the manual's examples. The server may have taken it as 0.",
  hint: 'Number the first entry, or set "firstclass.listBase" in the config.',
});

/** What `@indexof` or `@split` is to look for starts as a pattern does and has no closing slash, so it is plain text. */
export const unclosedPattern = (key: string): Problem => ({
  severity: 'warning',
  code: 'firstclass-unclosed-pattern',
  message: `${quote(key)} does not end in a slash, so it is looked for as it stands, and @indexof gives -1 if it is not there.`,
  hint: 'If it is meant as a pattern, end it with "/". A pattern takes no flags.',
});

/** Only nginx minds the case of a name. */
function suggestName(name: string, known: readonly string[]): string | undefined {
  const lower = name.toLowerCase();
  return known.includes(lower) ? `nginx knows only names in lower case: write "${lower}".` : suggest(name, known);
}
