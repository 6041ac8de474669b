import type { Problem } from '../runtime/problem.js';

/** A build could not take in a file or a folder: it is unreadable, or a link that dangles, loops or leaves the site. */
export const skippedFile = (reason: string): Problem => ({
  severity: 'warning',
  code: 'skipped-file',
  message: `This is left out of the build: ${reason}.`,
});
