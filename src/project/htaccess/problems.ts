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
