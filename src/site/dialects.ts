import type { Frontend } from '../frontends/frontend.js';
import { apacheFrontend, firstClassFrontend, legacyFrontend, nginxFrontend } from '../frontends/ssi/index.js';
import { UsageError } from './usage-error.js';

export type Dialect = 'apache' | 'apache22' | 'nginx' | 'firstclass';

export interface DialectTraits {
  readonly frontend: Frontend;
  /** The extensions of the files that are templates, unless the config says otherwise. */
  readonly parsed: readonly string[];
  /** Whether each extension of a name counts, as in `index.html.en`, or only the last. */
  readonly readsEveryExtension: boolean;
}

const USUAL = ['.shtml', '.shtm', '.html', '.htm', '.inc'];

export const DIALECTS: Readonly<Record<Dialect, DialectTraits>> = {
  apache: { frontend: apacheFrontend, parsed: USUAL, readsEveryExtension: true },
  apache22: { frontend: legacyFrontend, parsed: USUAL, readsEveryExtension: true },
  nginx: { frontend: nginxFrontend, parsed: USUAL, readsEveryExtension: false },
  firstclass: { frontend: firstClassFrontend, parsed: ['.shtml', '.shm', '.inc'], readsEveryExtension: false },
};

export function isDialect(name: unknown): name is Dialect {
  return typeof name === 'string' && Object.hasOwn(DIALECTS, name);
}

/** Callers in JavaScript can pass any name. */
export function checkDialect(name: string): Dialect {
  if (!isDialect(name))
    throw new UsageError(`There is no dialect "${name}". Use one of ${Object.keys(DIALECTS).join(', ')}.`);
  return name;
}
