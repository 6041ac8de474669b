// The entry `ssic/nginx`: nginx's own directives for migrated pages. The rest are in `ssic/ssi`.
import { includeUrl } from '../../nginx/includes.js';
import * as output from '../../nginx/output.js';
import { ERROR_TEXT, formatNow } from '../../nginx/state.js';
import { captureNames, variable } from '../../nginx/variables.js';
import type { Pattern } from '../../regex/match.js';
import { computedPcre } from '../../ssi/patterns.js';
import type { Page } from '../page/page.js';
import { decoded, onBytes, outputOf, report } from '../ssi/bridge.js';

/**
 * A variable of nginx, such as `uri`, `arg_id` or `http_user_agent`, or with a digit a group of the last `capture`. Inside
 * `subrequest`, it describes that request.
 * @builtin gets request clock state
 */
export function serverVariable(page: Page, name: string): string | undefined {
  return decoded(page, variable(page.context, page.codec.encode(name)));
}

/**
 * What the file at a URL gives. Use it for a path that only the request tells: a module that
 * you can name is better imported. If there is no such file, it logs that and gives `onError`.
 * @builtin files gets sets acts
 */
export function include(page: Page, url: string, onError: string = ERROR_TEXT): string {
  return outputOf(page, includeUrl, url) ?? onError;
}

/**
 * The date and time in the site's time zone, as `date_local` gave it. The format is `strftime`'s, such as `%e %B %Y`.
 * @builtin clock
 */
export function localDate(page: Page, format?: string): string {
  return page.codec.decode(formatNow(page.context, 'local', format && page.codec.encode(format)));
}

/**
 * The date and time in GMT, as `date_gmt` gave it. The format is `strftime`'s.
 * @builtin clock
 */
export function gmtDate(page: Page, format?: string): string {
  return page.codec.decode(formatNow(page.context, 'gmt', format && page.codec.encode(format)));
}

/**
 * The text as `#echo` printed it with the encoding `entity`, `url` or `none`.
 * @builtin pure
 */
export function encode(page: Page, text: string, encoding: string): string {
  return onBytes(page, (bytes) => output.encode(bytes, encoding), text);
}

/**
 * Whether the text's bytes match. If so, the groups are kept for `serverVariable`, and the named ones for `getVariable`. A
 * string is read as PCRE, and throws if it is not valid. `names` gives a `RegExp`'s groups names, by their numbers.
 * @builtin acts sets
 */
export function capture(
  page: Page,
  text: string,
  pattern: Pattern | string,
  names?: Readonly<Record<string, number>>,
): boolean {
  const { context, codec } = page;
  const compiled =
    typeof pattern === 'string' ? computedPcre(context, codec.encode(pattern), '', context.place) : pattern;
  const named = names && { names: new Map(Object.entries(names)), exec: (subject: string) => compiled.exec(subject) };
  return captureNames(context, codec.encode(text), named ?? compiled);
}

/**
 * Stands for a directive that failed on the old server too. It logs the message, and gives the text that the server
 * printed. Mend the page, and remove the call.
 * @builtin acts
 */
export function fault(page: Page, message: string, errorText: string = ERROR_TEXT): string {
  report(page, message);
  return errorText;
}
