import type { PageContext } from '../core/page.js';
import { Environment } from '../ssi/environment.js';
import { header, requestQuery } from '../ssi/request.js';
import { formatDate } from './settings.js';

export const environment = /* @__PURE__ */ new Environment({
  software: 'FirstClass',
  query: requestQuery,
  date: formatDate,
  extras: { CONTENT_LENGTH: (page) => header(page, 'content-length') ?? '0' },
});

/**
 * A variable that may be one of the server's constants, or whose name is computed.
 * @builtin gets request clock state
 * @role reads
 */
export function variable(page: PageContext, name: string): string {
  return environment.get(page, name) ?? '';
}

/** @builtin gets request clock state */
export function printenv(page: PageContext): string {
  return environment.print(page);
}
