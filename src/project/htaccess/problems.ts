import { type Problem, quote } from '../../runtime/core/problem.js';

/** A line of an `.htaccess` file has no effect here. */
export const notCarriedOver = (text: string, reason: string): Problem => ({
  severity: 'warning',
  code: 'htaccess-ignored',
  message: `${quote(text)} is not carried over: ${reason}.`,
});

/** An access rule cannot be evaluated, so it keeps out everyone whom it might have kept out. */
export const deniesInDoubt = (text: string, reason: string, hint = 'Rewrite or remove the line.'): Problem => ({
  severity: 'warning',
  code: 'htaccess-denies',
  message: `${quote(text)} cannot be evaluated, and so lets nobody in: ${reason}.`,
  hint,
});

/** An access rule tests the visitor's address, which `ssic serve` knows and a `Request` does not carry. */
export const needsAddress = (text: string): Problem => ({
  severity: 'warning',
  code: 'htaccess-needs-address',
  message: `${quote(text)} tests the visitor's address. Where that is not known, it denies.`,
  hint: 'If you serve through "fetch", pass the option "clientAddress".',
});

/** A file holds SSI directives, and by the rules of an `.htaccess` Apache sent it as it stood. So does ssic. */
export const unparsedDirectives = (place: string, isTurnedOff: boolean): Problem => ({
  severity: 'warning',
  code: 'htaccess-not-parsed',
  message: `This file holds directives, and is sent as it stands: ${place.slice(1)} ${isTurnedOff ? 'turns includes off' : 'says which files are parsed, and this is not one'}.`,
  hint: isTurnedOff
    ? 'If they should run, add "Options +Includes".'
    : 'If they should run, add its extension to that line, or to "parsed" in the config.',
});

/** A file has the name `.htaccess` in another case. Apache read it on Windows and on a Mac, and nowhere else. */
export const misnamedRules = (): Problem => ({
  severity: 'warning',
  code: 'htaccess-misnamed',
  message: 'This file is not read, and its rules protect nothing: its name must be ".htaccess", in lower case.',
  hint: 'Rename it or, for a site from a Windows or Mac server, set "lenient": true in the config.',
});
