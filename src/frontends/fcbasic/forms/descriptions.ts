// What a schema cannot say of a description: how its parts must fit each other.
import type { Finding } from '../../../ir/finding.js';
import { quote } from '../../../runtime/core/problem.js';
import { readDate } from '../../../runtime/fcbasic/dates/dates.js';
import type { FieldDescription, FormDescription } from '../../../runtime/fcbasic/forms/definition.js';
import { fromUnicode, lowerAscii } from '../../../text/bytes.js';
import { suggest } from '../../suggest.js';
import { badDescription } from './diagnostics.js';
import type { Described } from './files.js';

/** `app.project.json`. */
export interface ProjectDescription {
  readonly connections?: Readonly<Record<string, { readonly datasource: string; readonly establish?: string }>>;
}

const VALUES: Readonly<Record<string, readonly [wanted: string, test: (value: unknown) => boolean]>> = {
  number: ['a number', (value) => typeof value === 'number'],
  list: ['the number of an entry', Number.isInteger],
  checkbox: ['true or false', (value) => typeof value === 'boolean' || value === 0 || value === -1 || value === 1],
  date: ['a date such as "2003-04-01"', (value) => value === '' || readDate(String(value)) !== undefined],
  button: ['left out; its text is its "label"', () => false],
};

/** The same value with the bytes of UTF-8 for each text, as compiled code has them. */
export function inBytes<Value>(value: Value): Value {
  const encode = (_: string, part: unknown): unknown => (typeof part === 'string' ? fromUnicode(part) : part);
  return JSON.parse(JSON.stringify(value), encode) as Value;
}

export function checkForm(
  form: FormDescription,
  connections: readonly string[],
  spanOf: Described['spanOf'],
): Finding[] {
  const findings: Finding[] = [];
  const report = (keys: readonly (string | number)[], message: string, hint?: string): void =>
    void findings.push({ ...badDescription(message, hint), span: spanOf(...keys) });
  const tables = Object.keys(form.tables ?? {});
  const [names, ids] = [new Set<string>(), new Set<number | undefined>()];
  function checkName(name: string, keys: readonly (string | number)[]): void {
    const key = lowerAscii(name);
    if (names.has(key)) report(keys, `The name "${name}" is used twice.`, 'Names in BASIC ignore case.');
    if (key === 'show' || key === 'hide') report(keys, `"${name}" is a method of every form.`, 'Choose another name.');
    names.add(key);
  }

  for (const [name, { connection }] of Object.entries(form.tables ?? {})) {
    checkName(name, ['tables', name]);
    if (!includesName(connections, connection))
      report(
        ['tables', name, 'connection'],
        `The program has no connection "${connection}" for the table ${name}.`,
        suggest(connection, connections) ??
          `Put { "connections": { "${connection}": { "datasource": "..." } } } in the .project.json that has the program's name.`,
      );
  }
  for (const [index, field] of form.fields.entries()) {
    checkName(field.name, ['fields', index, 'name']);
    if (field.id !== undefined && ids.has(field.id))
      report(['fields', index, 'id'], `Two fields have the id ${field.id}.`);
    ids.add(field.id);
    for (const [key, message, hint] of faultsOf(field, tables)) report(['fields', index, key], message, hint);
  }
  return findings;
}

function* faultsOf(field: FieldDescription, tables: readonly string[]): Generator<readonly [string, string, string?]> {
  const { name, type, value, choices, column } = field;
  const [wanted, test] = VALUES[type] ?? ['a text', (text: unknown) => typeof text !== 'boolean'];
  if (value !== undefined && !test(value)) yield ['value', `The value of the ${type} field ${name} must be ${wanted}.`];
  if (choices !== undefined && type !== 'list' && type !== 'combo')
    yield ['choices', `${name} is a ${type} field, and only a list or a combo has choices.`];
  if (column === undefined) return;
  const table = column.slice(0, column.indexOf('.'));
  if (type === 'button') yield ['column', `${name} is a button, which has no value to bind to a column.`];
  else if (!includesName(tables, table))
    yield ['column', `The form has no table ${quote(table)}.`, suggest(table, tables) ?? 'Add it to "tables".'];
}

function includesName(names: readonly string[], name: string): boolean {
  return names.some((each) => lowerAscii(each) === lowerAscii(name));
}
