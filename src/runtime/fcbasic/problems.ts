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

/** A program with forms was started in the terminal. */
export const needsBrowser = (path: string): Problem => ({
  severity: 'error',
  code: 'basic-needs-browser',
  message: 'This program shows forms, which need a browser.',
  hint: `Run "ssic serve" on its site's folder, and open http://127.0.0.1:8080${path}.`,
});

/** A program with forms runs on a host that has no database for its state. */
export const needsStore = (): Problem => ({
  severity: 'error',
  code: 'basic-needs-store',
  message: "A form application keeps its state in the site's database, and this host has none.",
  hint: 'Serve the site on Node.',
});
