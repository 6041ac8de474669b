import type { Problem } from '../../../ir/finding.js';
import { suggest } from '../../suggest.js';

/** A form's description, or a program's list of connections, is not valid. */
export const badDescription = (message: string, hint?: string): Problem => ({
  severity: 'error',
  code: 'basic-bad-description',
  message,
  hint,
});

/** A form has no `NAME.form.json`, so its fields are guessed from the code. */
export const noDescription = (form: string, program: string): Problem => ({
  severity: 'warning',
  code: 'basic-no-description',
  message: `The form ${form} has no description, so its fields and their types are guessed from the code.`,
  hint: `"ssic forms ${program}" writes the guess to ${form}.form.json, for you to correct.`,
});

/** A form has no field, table or member of this name. */
export const unknownField = (form: string, name: string, known: readonly string[]): Problem => ({
  severity: 'error',
  code: 'basic-unknown-field',
  message: `The form ${form} has no field named "${name}".`,
  hint: suggest(name, known) ?? `Add it to ${form}.form.json.`,
});

/** An event procedure takes arguments, or two exist for one event. */
export const badEventProcedure = (message: string, hint: string): Problem => ({
  severity: 'error',
  code: 'basic-bad-event',
  message,
  hint,
});

/** Nothing that a user does in a browser runs this procedure, and no code calls it. */
export const eventNeverFires = (name: string, hint: string): Problem => ({
  severity: 'warning',
  code: 'basic-event-never-fires',
  message: `Nothing runs ${name}.`,
  hint,
});

/** A member of a form, a field or an object is accepted, and has no effect here. */
export const noEffect = (message: string, hint: string): Problem => ({
  severity: 'warning',
  code: 'basic-no-effect',
  message,
  hint,
});

/** A field of this type lacks a member that others have. The program gets error 445 if it gets there. */
export const notOfFieldType = (field: string, type: string, member: string, form: string): Problem => ({
  severity: 'warning',
  code: 'basic-wrong-field-type',
  message: `${field} is a ${type} field, so ${member} raises error 445.`,
  hint: `Is its "type" right in ${form}.form.json?`,
});
