import { fromBytes } from '../../text/bytes.js';
import type { PageContext } from './page.js';
import { Overrun, pastLimit } from './problem.js';
import { splitAt } from '../../text/search.js';
import { type Visit, headerOf } from './visit.js';

export type Field = readonly [name: string, value: string];

export interface FormFile {
  readonly field: string;
  /** As the browser sent it. */
  readonly name: string;
  readonly content: string;
}

interface Part extends Omit<FormFile, 'name'> {
  readonly name: string | undefined;
}

/** The request is at fault, and not the page. */
export class TooManyFields extends Overrun {}

const [PERCENT, PLUS, SPACE] = [0x25, 0x2b, 0x20];

const partsState = (): { parts?: Part[] } => ({});

/** The fields of the query, and then those of a posted form. For an uploaded file, the value is its name. */
export function formFields(page: PageContext): Field[] {
  const { formFields: limit } = page.world.settings.limits;
  const fields = parseQuery(page.ask(({ query }) => query) ?? '', limit);
  const body = page.ask((visit) => visit.body);
  if (body === undefined) return fields;
  if (/^application\/x-www-form-urlencoded\b/i.test(page.ask(contentTypeOf) ?? ''))
    return fields.concat(parseQuery(body, limit));
  return fields.concat(partsOf(page).map(({ field, name, content }): Field => [field, name ?? content]));
}

/** A field in which no file was chosen is left out. */
export function formFiles(page: PageContext): FormFile[] {
  return partsOf(page).filter((part): part is FormFile => Boolean(part.name));
}

/** A name with no `=` has a blank value. */
export function parseQuery(query: string, limit = Infinity): Field[] {
  const fields: Field[] = [];
  const pairs = /([^&=]*)=?([^&]*)&*/g;
  while (pairs.lastIndex < query.length) {
    const [, name = '', value = ''] = pairs.exec(query) ?? [];
    if (name !== '' && fields.push([decodeField(name), decodeField(value)]) > limit) throw tooManyFields(limit);
  }
  return fields;
}

/** Byte by byte, as `replace` holds a record of each match, and a body can have millions. Bad escapes stay. */
function decodeField(text: string): string {
  if (!/[%+]/.test(text)) return text;
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    const escaped = code === PERCENT ? digitAt(text, index + 1) * 16 + digitAt(text, index + 2) : NaN;
    bytes[length++] = escaped >= 0 ? escaped : code === PLUS ? SPACE : code;
    if (escaped >= 0) index += 2;
  }
  return fromBytes(bytes.subarray(0, length));
}

function digitAt(text: string, index: number): number {
  return Number.parseInt(text.charAt(index), 16);
}

function partsOf(page: PageContext): Part[] {
  return (page.state(partsState).parts ??= parseMultipart(
    page.ask((visit) => visit.body) ?? '',
    page.ask(contentTypeOf) ?? '',
    page.world.settings.limits.formFields,
  ));
}

function tooManyFields(limit: number): TooManyFields {
  return new TooManyFields(pastLimit('formFields', limit, 'fields in a form'));
}

function contentTypeOf(visit: Visit): string | undefined {
  return headerOf(visit, 'content-type');
}

/** `Request.formData` would decode the fields as UTF-8, and a legacy page posts them in its own character set. */
function parseMultipart(body: string, type: string, limit: number): Part[] {
  const [, quoted, boundary = quoted] =
    /^multipart\/form-data\s*;.*?\bboundary=(?:"([^"]+)"|([^\s;]+))/i.exec(type) ?? [];
  if (boundary === undefined) return [];
  // One piece comes before the first part, and one after the last.
  const pieces = splitAt(`\r\n${body}`, `\r\n--${boundary}`, Math.min(limit, body.length) + 3);
  if (pieces.length > limit + 2) throw tooManyFields(limit);
  return pieces.slice(1, -1).flatMap((part): Part[] => {
    const end = part.indexOf('\r\n\r\n');
    const disposition = /^content-disposition:.*/im.exec(part.slice(0, Math.max(end, 0)))?.[0] ?? '';
    const [field, name] = [/[;\s]name="([^"]*)"/i, /[;\s]filename="([^"]*)"/i].map(
      (pattern) => pattern.exec(disposition)?.[1],
    );
    return field ? [{ field, name, content: part.slice(end + 4) }] : [];
  });
}
