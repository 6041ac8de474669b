import type { Limits } from '../core/limits.js';
import { plain } from '../../text/marks.js';
import { type Problem, quote } from '../core/problem.js';

const shown = (text: string): string => quote(plain(text));
const oneLine = (text: string): string =>
  plain(text)
    .slice(0, 400)
    .replace(/[^ -~\x80-\xff]+/g, ' ');

/** The name is neither a built-in command nor a function of the site. A warning at first, and an error if it is reached. */
export const unknownCommand = (name: string): Problem => ({
  severity: 'error',
  code: 'bee-unknown-command',
  message: `There is no command or function named ${shown(name)}.`,
});

/** The name is neither a built-in conversion nor a function of the site. A warning at first, and an error if it is reached. */
export const unknownConversion = (name: string): Problem => ({
  severity: 'error',
  code: 'bee-unknown-conversion',
  message: `There is no conversion named ${shown(name)}.`,
});

/** A condition is malformed once its values are in place, or divides by zero. It counts as false. */
export const badCondition = (reason: string): Problem => ({
  severity: 'warning',
  code: 'bee-bad-condition',
  message: `The condition ${reason}, and counts as false.`,
  hint: "Put quotes round a value that can be blank or is not a number: '{name}'.",
});

/** A command was given something that is not the name of a variable. It then acts on no variable. */
export const badName = (text: string): Problem => ({
  severity: 'warning',
  code: 'bee-bad-name',
  message: `${shown(text)} is not the name of a variable.`,
});

/** The variable belongs to the system, and was left as it is. */
export const readOnly = (name: string): Problem => ({
  severity: 'warning',
  code: 'bee-read-only',
  message: `${shown(name)} cannot be changed.`,
});

/** A conversion or a command cannot use one of its arguments. It goes on without it. */
export const badArgument = (argument: string, reason: string): Problem => ({
  severity: 'warning',
  code: 'bee-bad-argument',
  message: `${shown(argument)} cannot be used: ${reason}.`,
});

/** The file of an `include` is missing, is a program, or is outside the site. */
export const badInclude = (path: string, reason: string): Problem => ({
  severity: 'error',
  code: 'bee-bad-include',
  message: `${shown(path)} cannot be included: ${reason}.`,
});

/** A page went past one of the [limits](security.md#limits). */
export const overLimit = (name: keyof Limits, limit: number, what: string, suspect: string): Problem => ({
  severity: 'error',
  code: 'bee-limit',
  message: `The page was stopped here: it has more than ${limit} ${what}.`,
  hint: `Look for ${suspect}, or raise "limits.${name}" in the config.`,
});

export const tooManyPieces = (limit: number): Problem => ({
  severity: 'error',
  code: 'bee-limit',
  message: `The page was stopped here: it gives a conversion more than ${limit} arguments.`,
  hint: 'No setting raises that. Use "split" or "(array)" for a long list.',
});

/** A command of the platform did not work, and the page went on. Its `status` is 1, and its `message` the reason. */
export const commandFailed = (name: string, reason: string): Problem => ({
  severity: 'warning',
  code: 'bee-command-failed',
  message: `"${name}" failed: ${oneLine(reason)}`,
});

/** The database that holds the store cannot be used. The page went on with a guest, and with the last known texts. */
export const storeUnavailable = (reason: string): Problem => ({
  severity: 'error',
  code: 'bee-store-unavailable',
  message: `The store cannot be reached: ${oneLine(reason)}`,
});

/** The page changed a text, a scheme or its session, and that could not be stored. So it answers 500. */
export const notSaved = (reason: string): Problem => ({
  severity: 'error',
  code: 'bee-not-saved',
  message: `The page's changes could not be stored: ${oneLine(reason)}`,
});

/** A macro in a variable or in a text has used, as a conversion, a function that can wait for a database or the like. */
export const cannotWait = (name: string): Problem => ({
  severity: 'error',
  code: 'bee-cannot-wait',
  message: `The function ${shown(name)} can wait, and so cannot run inside a stored macro.`,
  hint: 'Apply it in the page, and let the macro read the result from a variable.',
});

/** `exec` runs only what the config names. */
export const unknownProgram = (name: string): Problem => ({
  severity: 'error',
  code: 'bee-unknown-program',
  message: `There is no program named ${shown(name)}.`,
  hint: 'Name it under "bee.exec" in the config.',
});
