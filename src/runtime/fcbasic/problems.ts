import type { Problem } from '../core/problem.js';
import type { BasicError } from './program/errors.js';

/** A BASIC program met an error that no handler trapped. It keeps its output so far; on the web the status is 500. */
export const untrappedError = ({ number, description, detail }: BasicError): Problem => ({
  severity: 'error',
  code: 'basic-run-time-error',
  message: `Error ${number}: ${description.replace(/\.$/, '')}.`,
  hint: detail,
});

/** A BASIC file has no place to start. That is an error when it runs, and a warning in a build, since code can still import it. */
export const noMain = (severity: Problem['severity']): Problem => ({
  severity,
  code: 'basic-no-main',
  message:
    severity === 'error'
      ? 'There is no "Sub Main()" to run.'
      : 'This file has no "Sub Main()", so it can only be imported.',
  hint: 'Add a Sub Main with no parameters, or use this file as a module of another program.',
});
