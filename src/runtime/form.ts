import { percentDecode } from './urls.js';
import { type Visit, headerOf } from './visit.js';
import type { PageContext } from './page.js';

export type Field = readonly [name: string, value: string];

/** The fields of the query, and then those of a posted form. For an uploaded file, the value is its name. */
export function formFields(page: PageContext): Field[] {
  const fields = parseQuery(page.ask(({ query }) => query) ?? '');
  const body = page.ask((visit) => visit.body);
  if (body === undefined) return fields;
  const type = page.ask(contentTypeOf) ?? '';
  const [, quoted, boundary = quoted] =
    /^multipart\/form-data\s*;.*?\bboundary=(?:"([^"]+)"|([^\s;]+))/i.exec(type) ?? [];
  if (boundary !== undefined) return [...fields, ...parseMultipart(body, boundary)];
  return /^application\/x-www-form-urlencoded\b/i.test(type) ? [...fields, ...parseQuery(body)] : fields;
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
function parseMultipart(body: string, boundary: string): Field[] {
  return `\r\n${body}`
    .split(`\r\n--${boundary}`)
    .slice(1, -1)
    .flatMap((part): Field[] => {
      const end = part.indexOf('\r\n\r\n');
      const disposition = /^content-disposition:.*/im.exec(part.slice(0, Math.max(end, 0)))?.[0] ?? '';
      const name = /[;\s]name="([^"]*)"/i.exec(disposition)?.[1];
      return name ? [[name, /[;\s]filename="([^"]*)"/i.exec(disposition)?.[1] ?? part.slice(end + 4)]] : [];
    });
}
