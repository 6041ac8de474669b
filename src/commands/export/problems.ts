import { type Problem, quote } from '../../runtime/core/problem.js';

/** An exported page is frozen as one plain request saw it, though it can vary. */
export const frozenPage = (needs: string): Problem => ({
  severity: 'warning',
  code: 'export-dynamic-page',
  message: `This page depends on ${needs}. It is exported as one plain request saw it.`,
});

/** Two files would have the same name in an export. Nothing is written. */
export const nameClash = (path: string, other: string): Problem => ({
  severity: 'error',
  code: 'export-name-clash',
  message: `As ${quote(path)}, this page would take the place of ${quote(other)}.`,
  hint: 'Remove or rename one of them, or pass --keep-clashing to leave such pages their names.',
});

/** A static host will not do something that the old server did. */
export const lostOnStaticHost = (what: string, hint: string): Problem => ({
  severity: 'warning',
  code: 'export-lost-behaviour',
  message: what,
  hint,
});
