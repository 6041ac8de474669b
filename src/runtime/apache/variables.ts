import type { PageContext } from '../core/page.js';
import { Environment } from '../ssi/environment.js';
import { requestQuery } from '../ssi/request.js';
import type { Captures } from '../regex/pattern.js';
import { DEFAULT_ERROR_TEXT, apacheState, formatDate } from './state.js';

export const environment = /* @__PURE__ */ new Environment({
  software: 'Apache',
  query: (page) => page.state(apacheState).query ?? requestQuery(page),
  date: (page, seconds, zone) => formatDate(page, page.state(apacheState).dateFormat, seconds, zone),
  extras: {},
});

/**
 * A variable that the server may set, or whose name is computed. A computed name can also be that of a capture.
 * @builtin gets request clock state
 * @role reads
 */
export function variable(page: PageContext, name: string, captures?: Captures): string | undefined {
  return /^\d$/.test(name) ? captures?.[Number(name)] : environment.get(page, name);
}

/**
 * Apache rewrites the three date variables at once. Doing so when they are read keeps a page that prints only
 * `LAST_MODIFIED` away from the clock, and so constant.
 * @builtin sets acts
 */
export function setDateFormat(page: PageContext, format: string): void {
  page.state(apacheState).dateFormat = format;
  for (const name of ['date_local', 'date_gmt', 'last_modified']) page.unset(name);
}

/** @builtin gets request clock state */
export function printenv(page: PageContext): string {
  return environment.print(page);
}

/** @builtin state */
export function errorText(page: PageContext): string {
  return page.frame.errorText ?? DEFAULT_ERROR_TEXT;
}
