import { percentDecode } from './urls.js';
import { type Visit, headerOf } from './visit.js';
import type { PageContext } from './page.js';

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

/** The fields of the query, and then those of a posted form. For an uploaded file, the value is its name. */
export function formFields(page: PageContext): Field[] {
  const fields = parseQuery(page.ask(({ query }) => query) ?? '');
  const body = page.ask((visit) => visit.body);
  if (body === undefined) return fields;
  const type = page.ask(contentTypeOf) ?? '';
  if (/^application\/x-www-form-urlencoded\b/i.test(type)) return [...fields, ...parseQuery(body)];
  return [...fields, ...parseMultipart(body, type).map(({ field, name, content }): Field => [field, name ?? content])];
}

/** A field in which no file was chosen is left out. */
export function formFiles(page: PageContext): FormFile[] {
  const parts = parseMultipart(page.ask((visit) => visit.body) ?? '', page.ask(contentTypeOf) ?? '');
  return parts.filter((part): part is FormFile => Boolean(part.name));
}

/** A name with no `=` has a blank value. */
export function parseQuery(query: string): Field[] {
  return query.split('&').flatMap((pair): Field[] => {
    const [name = '', ...value] = pair.split('=').map((part) => percentDecode(part.replaceAll('+', ' ')));
    return name === '' ? [] : [[name, value.join('=')]];
  });
}

function contentTypeOf(visit: Visit): string | undefined {
  return headerOf(visit, 'content-type');
}

/** `Request.formData` would decode the fields as UTF-8, and a legacy page posts them in its own character set. */
function parseMultipart(body: string, type: string): Part[] {
  const [, quoted, boundary = quoted] =
    /^multipart\/form-data\s*;.*?\bboundary=(?:"([^"]+)"|([^\s;]+))/i.exec(type) ?? [];
  if (boundary === undefined) return [];
  return `\r\n${body}`
    .split(`\r\n--${boundary}`)
    .slice(1, -1)
    .flatMap((part): Part[] => {
      const end = part.indexOf('\r\n\r\n');
      const disposition = /^content-disposition:.*/im.exec(part.slice(0, Math.max(end, 0)))?.[0] ?? '';
      const [field, name] = [/[;\s]name="([^"]*)"/i, /[;\s]filename="([^"]*)"/i].map(
        (pattern) => pattern.exec(disposition)?.[1],
      );
      return field ? [{ field, name, content: part.slice(end + 4) }] : [];
    });
}
