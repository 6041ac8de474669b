// Guesses a form's description from the code that uses it.
import type { FieldDescription, FieldType, FormDescription } from '../../../runtime/fcbasic/forms/definition.js';
import { lowerAscii } from '../../../text/bytes.js';
import { BUILTIN_CONSTANTS, findSignatures } from '../lower/library.js';
import type { Name, Part } from '../syntax/ast.js';
import type { Unit } from '../syntax/nesting.js';
import { type FolderForm, isFormFile } from './files.js';
import { type Use, usesIn } from './uses.js';

/** What a program has beside the form. */
export interface Surroundings {
  readonly units: readonly Unit[];
  /** The keys of its module-level names, connections and forms. */
  readonly names: ReadonlySet<string>;
  readonly connection: string | undefined;
}

const FIRST_FIELD_ID = 1000;
const WORDS = new Set(['err', 'load', 'unload', 'me']);
const OF_LISTS = ['list', 'additem', 'removeitem'];
const OF_BUTTONS = ['click', 'caption'];
/** These say nothing of a field's type. */
const OF_ANY = ['hidden', 'protected', 'bold', 'setfocus'];

export function starterOf(form: Pick<FolderForm, 'name'>, id: number, surroundings: Surroundings): FormDescription {
  const found = new Map<string, { readonly name: string; readonly members: Set<string> }>();
  const note = ({ key, text }: Name, member: string): void => {
    if (!found.has(key)) found.set(key, { name: text, members: new Set() });
    found.get(key)?.members.add(member);
  };
  const key = lowerAscii(form.name);
  for (const unit of surroundings.units) {
    const isOwn = isFormFile(unit) && unit.form.name === form.name;
    for (const use of usesIn(unit)) {
      const [field, member] = partsInForm(use, key, isOwn, surroundings.names);
      if (field && !field.args && (member || !use.isStatement)) note(field.name, member?.name.key ?? 'value');
    }
    if (isOwn) for (const { field, event } of unit.events) if (field) note(field, lowerAscii(event));
  }

  const isTable = ({ members }: { members: Set<string> }): boolean =>
    [...members].some((member) => findSignatures('call', 'Table', member).length > 0);
  const tables = [...found.values()].filter(isTable).map(({ name }) => name);
  const fields = [...found.values()]
    .filter((each) => !isTable(each))
    .map(({ name, members }): FieldDescription => ({ name, type: typeOf([...members]), label: labelOf(name) }))
    .sort((a, b) => Number(a.type === 'button') - Number(b.type === 'button'))
    .map((field, index) => ({ id: FIRST_FIELD_ID + index, ...field }));
  const { connection = 'Database' } = surroundings;
  const described = Object.fromEntries(tables.map((table) => [table, { connection, table, key: 'id' }]));
  return { id, title: labelOf(form.name), ...(tables.length > 0 && { tables: described }), fields };
}

/** The parts of a reference from its field on. None, if it names no field of the form. */
function partsInForm({ reference }: Use, form: string, isOwn: boolean, names: ReadonlySet<string>): readonly Part[] {
  const [{ name }, ...rest] = reference.parts;
  if (name.key === form || (isOwn && name.key === 'me'))
    return findSignatures('call', 'Form', rest[0]?.name.key ?? '').length > 0 ? [] : rest;
  const isBuiltIn =
    WORDS.has(name.key) ||
    BUILTIN_CONSTANTS.has(name.key) ||
    findSignatures('call', undefined, name.key.replace(/\$$/, '')).length > 0;
  return isOwn && !isBuiltIn && !names.has(name.key) ? reference.parts : [];
}

function typeOf(members: readonly string[]): FieldType {
  if (members.some((member) => OF_LISTS.includes(member))) return 'list';
  const telling = members.filter((member) => !OF_ANY.includes(member));
  return telling.length > 0 && telling.every((member) => OF_BUTTONS.includes(member)) ? 'button' : 'text';
}

/** `First name`, for `txtFirstName`. */
function labelOf(name: string): string {
  const words = name
    .replace(/^(frm|txt|lst|btn|cmd|chk|lbl|num|cbo|cmb|dat|fld|mem)(?=[A-Z_])/, '')
    .replace(/([a-z\d])([A-Z])([a-z]?)/g, (_, before: string, first: string, next: string) =>
      next ? `${before} ${lowerAscii(first)}${next}` : `${before} ${first}`,
    )
    .replaceAll('_', ' ')
    .trim();
  return words.charAt(0).toUpperCase() + words.slice(1);
}
