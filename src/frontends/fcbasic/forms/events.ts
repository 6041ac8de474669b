// Event procedures that are wrong, or that nothing runs.
import { type FieldType, isInput } from '../../../runtime/fcbasic/forms/definition.js';
import { lowerAscii } from '../../../text/bytes.js';
import type { Program } from '../lower/context.js';
import { whereIs } from '../lower/symbols.js';
import type { Unit } from '../syntax/nesting.js';
import type { ProgramForm } from './application.js';
import { badEventProcedure, eventNeverFires, unknownField } from './diagnostics.js';
import { fieldEventNamed, isEventProcedure } from './files.js';
import { usesIn } from './uses.js';

/** Comes after the procedures have been lowered, when it is known which events the code causes. */
export function checkEvents(units: readonly Unit[], program: Program): void {
  const forms = [...program.application.forms.values()];
  if (forms.length === 0) return;
  for (const form of forms) checkOwnEvents(form, program);
  const used = new Set(units.flatMap(usesIn).map(({ reference }) => reference.parts[0].name.key));
  for (const { source, procedures } of units) {
    for (const { name } of procedures) {
      const hint =
        used.has(name.key) || isEventProcedure(name.key) ? undefined : hintForStray(name.key, source.path, forms);
      if (hint) program.report(name.span, eventNeverFires(name.text, hint));
    }
  }
}

function checkOwnEvents({ name, description, files, events }: ProgramForm, program: Program): void {
  if (!description) return;
  const fieldOf = (key: string): FieldType | undefined =>
    description.fields.find((field) => lowerAscii(field.name) === key)?.type;
  const names = description.fields.map((field) => field.name);
  for (const { field, events: own } of files)
    if (field && own.length === 0 && !fieldOf(field.key))
      program.report(field.span, unknownField(name, field.text, names));
  for (const [index, { field, event, written, procedure }] of events.entries()) {
    const first = events.slice(0, index).find((each) => each.procedure.name.key === procedure.name.key);
    const type = field && fieldOf(field.key);
    const { text, key } = procedure.name;
    if (first)
      program.report(
        written.span,
        badEventProcedure(
          `${text} already has a procedure, at ${whereIs(first.written.span)}.`,
          'Keep one of the two.',
        ),
      );
    else if (procedure.parameters.length > 0)
      program.report(
        written.span,
        badEventProcedure(
          `${written.text} is an event procedure, which takes no arguments.`,
          'Remove them, or rename it.',
        ),
      );
    else if (field && !type) program.report(written.span, unknownField(name, field.text, names));
    else if (type && !isFiredByUser(type, event) && !program.causedEvents.has(key))
      program.report(written.span, eventNeverFires(written.text, hintForUnfired(type)));
  }
}

function isFiredByUser(type: FieldType, event: string): boolean {
  return type === 'button' ? event === 'Click' : isInput(type) && ['GotFocus', 'Change', 'LostFocus'].includes(event);
}

function hintForUnfired(type: FieldType): string {
  if (type === 'label') return 'In a browser a label has no events.';
  return type === 'button'
    ? 'In a browser a button has only Click.'
    : `In a browser a ${type} field has GotFocus, Change and LostFocus, when its value is changed. Use Change, or a button.`;
}

/** For an ordinary Sub that is named as an event procedure would be. */
function hintForStray(key: string, path: string, forms: readonly ProgramForm[]): string | undefined {
  const [, owner = '', event = key] = /^(.+)_([a-z]+)$/.exec(key) ?? [];
  const own = forms.find(({ files }) => files.some(({ source }) => source.path === path));
  if (own && /^(un)?load$/.test(event)) return `The form's events are Sub Load() and Sub Unload(), in ${own.name}.bas.`;
  if (!fieldEventNamed(event)) return undefined;
  const form = forms.find(({ description }) => description?.fields.some(({ name }) => lowerAscii(name) === owner));
  if (form) return `An event procedure with such a name belongs in ${form.name}.bas.`;
  return (
    own && `A field's event procedure is in ${own.name}.FIELD.bas, or has the field's name, as in Sub btnOK_Click().`
  );
}
