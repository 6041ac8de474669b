import { fromUnicode, toUnicode } from '../../../text/bytes.js';
import { PortError } from '../../ports/port-error.js';

/** FirstClass's own numbers are lost, so these are Visual Basic's. */
export const ERRORS = {
  3: 'Return without GoSub',
  5: 'Invalid procedure call',
  6: 'Overflow',
  7: 'Out of memory',
  9: 'Subscript out of range',
  11: 'Division by zero',
  13: 'Type mismatch',
  20: 'Resume without error',
  28: 'Out of stack space',
  52: 'Bad file name or number',
  53: 'File not found',
  54: 'Bad file mode',
  57: 'Device I/O error',
  58: 'File already exists',
  62: 'Input past end of file',
  70: 'Permission denied',
  92: 'For loop not initialized',
  445: "Object doesn't support this action",
  3021: 'No current record',
  3146: 'Database call failed',
  3265: 'No such column',
} as const;

export type ErrorNumber = keyof typeof ERRORS;

/** A run-time error that a program can trap. All its texts but `message` are byte text. */
export class BasicError extends Error {
  readonly number: number;
  readonly description: string;
  /** `line:column`, with a path ahead of it if the place is in another module. */
  readonly place: string;
  /** What the description does not say. It is for the author, and not for the program. */
  readonly detail: string | undefined;
  readonly source: string;

  constructor(number: number, description: string, place: string, detail?: string, source = '') {
    super(toUnicode(`Error ${number}: ${description.replace(/\.$/, '')}.`));
    this.name = 'BasicError';
    this.number = number;
    this.description = description;
    this.place = place;
    this.detail = detail;
    this.source = source;
  }
}

/** Thrown by `End`. No handler traps it. */
export class EndOfProgram extends Error {}

export function failure(number: ErrorNumber, place: string, detail?: string): BasicError {
  return new BasicError(number, ERRORS[number], place, detail);
}

const FULL_STACK =
  'Look for a procedure that calls itself without end. The stack holds about 10000 calls, whatever "limits.callDepth" allows.';
export const TOO_LARGE =
  'The engine has no room for this, whatever "limits.stringBytes" and "limits.arrayElements" allow.';

/** The engine's own limits on the stack and on sizes are BASIC's errors 28 and 7. Anything else is left as it is. */
export function asBasicError(error: unknown, place: string): unknown {
  // A regular expression that is compiled with no stack left fails as a SyntaxError.
  const isEngines = error instanceof RangeError || error instanceof SyntaxError;
  if (isEngines && error.message.toLowerCase().includes('stack')) return failure(28, place, FULL_STACK);
  return error instanceof RangeError ? failure(7, place, TOO_LARGE) : error;
}

const PORT_ERRORS = { missing: 53, exists: 58, denied: 70, invalid: 5 } as const;

/** `otherwise` is the number for a failure of the device or server. Its own words go into the description. */
export function fromPortError(error: unknown, place: string, otherwise: 57 | 3146): unknown {
  if (!(error instanceof PortError)) return error;
  const words = fromUnicode(error.message);
  if (error.reason !== 'failed') return failure(PORT_ERRORS[error.reason], place, words);
  return new BasicError(otherwise, `${ERRORS[otherwise]}: ${words}`, place);
}

/** The file and the `line:column` of a place in the program at `home`. */
export function locate(place: string, home: string): { path: string; place: string } {
  const [, path = home, position = place] = /^(.+):(\d+:\d+)$/s.exec(place) ?? [];
  return { path, place: position };
}
