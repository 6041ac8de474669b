import { type Problem, quote } from '../core/problem.js';

/** An include's `stub` names a block that has not been defined yet. */
export const unknownBlock = (name: string): Problem => ({
  severity: 'error',
  code: 'nginx-unknown-block',
  message: `There is no block named ${quote(name)}.`,
  hint: 'Define the block before the include. Its name is case-sensitive.',
});
