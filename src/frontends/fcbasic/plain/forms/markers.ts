import type { Builtin } from '../../../../ir/builtin.js';
import { marker } from '../../lower/markers.js';

/** Marks a `Reference` to a procedure itself, where any other stands for a call of it. */
export const OWN_PROCEDURE = 'procedure';

/** Its effect keeps the compiler from ever calling it. */
export const formMarker = (name: string): Builtin => ({ ...marker(name, () => {}), effects: ['state'] });

/** A form that is known to be loaded, and one of its fields or tables. None of them can fail. */
export const [LOADED_FORM, LOADED_FIELD, LOADED_TABLE] = [
  formMarker('loadedForm'),
  formMarker('loadedField'),
  formMarker('loadedTable'),
];
