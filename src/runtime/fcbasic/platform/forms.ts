// Forms were drawn in a designer, so all that is left of one is a set of named values.
import { lowerAscii } from '../../../text/bytes.js';
import { formFields } from '../../core/form.js';
import type { PageContext } from '../../core/page.js';
import { makeRoom } from '../program/limits.js';
import { machineOf } from '../program/machine.js';

/**
 * A form that is loaded already keeps its values.
 * @builtin request acts
 */
export function loadForm(page: PageContext, form: string): void {
  const { forms } = machineOf(page);
  if (forms.has(form)) return;
  const fields = formFields(page);
  // A loop that searches a long field must look at the clock more often.
  makeRoom(
    page,
    fields.reduce((size, [, value]) => size + value.length, 0),
  );
  forms.set(form, new Map(fields.map(([name, value]) => [lowerAscii(name).replaceAll('.', '\0'), value])));
}

/** @builtin acts */
export function unloadForm(page: PageContext, form: string): void {
  machineOf(page).forms.delete(lowerAscii(form));
}

/**
 * `member` is a path such as `name.caption`. No field of a request has a dot in its key, so none can set an attribute.
 * @builtin state
 */
export function formMember(page: PageContext, form: string, member: string): string | undefined {
  return machineOf(page).forms.get(form)?.get(member);
}

/** @builtin state */
export function formField(page: PageContext, form: string, field: string): string {
  return formMember(page, form, field) ?? '';
}

/** @builtin request acts */
export function setFormMember(page: PageContext, form: string, member: string, value: string): void {
  loadForm(page, form);
  machineOf(page).forms.get(form)?.set(member, value);
}
