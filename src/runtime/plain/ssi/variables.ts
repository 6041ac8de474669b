import { adoptQuery } from '../../apache/files.js';
import * as requests from '../../apache/request-variables.js';
import * as variables from '../../apache/variables.js';
import type { Page } from '../page/page.js';
import { decoded } from './bridge.js';
import type { Match } from './text.js';

/**
 * A variable that Apache gave to a page, such as `DOCUMENT_URI` or `HTTP_USER_AGENT`, or that the site's rules have set,
 * unless `setVariable` has hidden it. A name that is a digit reads `captures`.
 * @builtin gets request clock state
 */
export function serverVariable(page: Page, name: string, captures?: Match): string | undefined {
  if (/^\d$/.test(name)) return captures?.[Number(name)];
  return decoded(page, variables.variable(page.context, page.codec.encode(name)));
}

/**
 * The query string without its `?`, still encoded: the last that `withQuery` was given, or else the request's.
 * @builtin gets request state
 */
export function queryString(page: Page): string {
  return serverVariable(page, 'QUERY_STRING') ?? '';
}

/**
 * Gives the page back, with another `queryString`. As with a query in one of Apache's includes, that lasts for the rest of
 * the request.
 * @builtin acts
 */
export function withQuery(page: Page, query: string): Page {
  adoptQuery(page.context, page.codec.encode(query).replace(/#[^]*/, ''));
  return page;
}

/**
 * What `%{NAME}` gave in an expression of Apache 2.4. Inside `subrequest`, it describes that request.
 * @builtin gets request clock state
 */
export function requestVariable(page: Page, name: string): string {
  return page.codec.decode(requests.requestVariable(page.context, name));
}

/**
 * A variable that is kept by its name for the whole request: by `setVariable`, by the site's settings, or by a file that
 * `include` has run. The name's case does not matter.
 * @builtin gets
 */
export function getVariable(page: Page, name: string): string | undefined {
  return decoded(page, page.context.get(page.codec.encode(name)));
}

/**
 * Keeps a variable by its name, for code that finds variables while the page runs. `undefined` changes nothing.
 * @builtin sets
 */
export function setVariable(page: Page, name: string, value: string | undefined): void {
  if (value !== undefined) page.context.set(page.codec.encode(name), page.codec.encode(value));
}

/**
 * A line for each of the server's variables and of those kept by name, escaped for HTML, as `#printenv` gave.
 * @builtin gets request clock state
 */
export function printenv(page: Page): string {
  return page.codec.decode(variables.printenv(page.context));
}
