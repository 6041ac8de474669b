// A field's value as a browser shows it, and what the browser sends back.
import { toUnicode } from '../../../../text/bytes.js';
import { readDate } from '../../dates/dates.js';
import { inward, legible } from '../../platform/grants.js';
import { formatMoment } from '../../text/patterns.js';
import { doubleText, isNumeric, parseNumber } from '../../values/conversions.js';
import { isInput } from '../definition.js';
import type { Field } from '../field.js';
import type { Form } from '../form.js';
import type { Input } from '../run.js';

/** What was posted for a form. Its texts are Unicode. */
export interface Posted {
  readonly changes: Input['changes'];
  readonly typed: ReadonlyMap<Field, string>;
  /** For each value that its field cannot take, what the user should do. */
  readonly notices: ReadonlyMap<Field, string>;
}

type Reading = { readonly value: string | number } | { readonly notice: string };

/** In Unicode. */
export function shownValue(field: Field): string {
  const { value, definition, form } = field;
  if (typeof value === 'string') return survivingTrip(field, legible(form.page, value));
  if (definition.type === 'checkbox') return value === 0 ? '' : '1';
  if (definition.type === 'date') return value === 0 ? '' : formatMoment(value, 'yyyy-mm-dd').padStart(10, '0');
  return definition.type === 'number' ? doubleText(value) : `${value}`;
}

/** A value that comes back as it was shown is unchanged, and so keeps the digits or the time that the page left out. */
export function readPosted(form: Form, values: ReadonlyMap<string, string>): Posted {
  const changes: Input['changes'][number][] = [];
  const [typed, notices] = [new Map<Field, string>(), new Map<Field, string>()];
  for (const [name, field] of form.fields) {
    const { type } = field.definition;
    const bytes = values.get(name) ?? (type === 'checkbox' ? '' : undefined);
    if (bytes === undefined || !isInput(type) || !field.isEnabled) continue;
    const text = toUnicode(bytes);
    if (survivingTrip(field, text) === shownValue(field)) continue;
    typed.set(field, text);
    const reading = read(field, text);
    if ('notice' in reading) notices.set(field, reading.notice);
    else if (reading.value !== field.value) changes.push([name, reading.value]);
  }
  return { changes, typed, notices };
}

function read(field: Field, text: string): Reading {
  const trimmed = text.trim();
  switch (field.definition.type) {
    case 'checkbox':
      return { value: trimmed === '' || trimmed === '0' ? 0 : -1 };
    case 'number':
      if (trimmed === '') return { value: 0 };
      return readNumber(trimmed) ?? { notice: 'Enter a number, such as 12 or 1234.5.' };
    case 'date': {
      const value = trimmed === '' ? 0 : readDate(trimmed);
      return value === undefined ? { notice: 'Enter a date, such as 2003-04-01.' } : { value };
    }
    case 'list': {
      if (trimmed === '' && field.entries.length === 0) return { value: field.value };
      const entry = field.entries.find(({ number }) => `${number}` === trimmed);
      return entry ? { value: entry.number } : { notice: 'Choose one of the entries.' };
    }
    default:
      return readText(field, text);
  }
}

function readNumber(text: string): Reading | undefined {
  try {
    return isNumeric(text) ? { value: parseNumber(text, '') } : undefined;
  } catch {
    // It is too large for a Double.
    return undefined;
  }
}

function readText({ form: { page } }: Field, text: string): Reading {
  const value = inward(page, text);
  if (value.length > page.world.settings.limits.instanceBytes / 16) return { notice: 'This text is too long.' };
  const [lost] = text.match(/[^\0-\xff]/gu)?.filter((character) => inward(page, character) === '?') ?? [];
  return lost === undefined ? { value } : { notice: `This application cannot store the character ${lost}.` };
}

/** What is left of a text once it has been in a control. */
function survivingTrip({ definition: { type } }: Field, text: string): string {
  return text.replaceAll('\0', '\ufffd').replace(/\r\n?|\n/g, type === 'memo' || type === 'label' ? '\n' : '');
}
