import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { infer as TypeOf } from 'zod';
import { DEFAULT_LIMITS, type Limits } from '../../runtime/core/limits.js';
import { loadValidator } from './load-validator.cjs';
import type { CONFIG } from './schema.js';
import type { HookSettings } from './hooks.js';
import { JsonFile } from './json-file.js';
import { savedText } from './saved-text.js';
import { UsageError } from '../usage-error.js';

export { isSiteUrl, isTimeZone } from './forms.js';

export const CONFIG_NAME = 'ssic.config.json';

/** Format 1 of `ssic.config.json`. */
export interface Config extends Readonly<Omit<TypeOf<typeof CONFIG>, 'hooks'>> {
  readonly hooks?: HookSettings;
}

/** The config at a site's root. No site needs one. */
export function readConfig(root: string): Config {
  const path = findConfig(root);
  if (path === undefined) return {};
  const file = new JsonFile(path, savedText(readFileSync(path, 'latin1')));
  const misfit = loadValidator().misfitOf(file.value);
  return misfit ? file.refuse(misfit.path, misfit.message) : (file.value as Config);
}

/** The defaults, with the config's limits over them, and a caller's over those. */
export function limitsOf({ limits }: Config, given: Partial<Limits> = {}): Limits {
  const own = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const misfit = Object.keys(own).length > 0 && loadValidator().misfitOf({ limits: own });
  if (misfit) throw new UsageError(misfit.message);
  return { ...DEFAULT_LIMITS, ...limits, ...own };
}

/** The JSON Schema of `ssic.config.json`. */
export function configSchema(): object {
  return { title: CONFIG_NAME, ...loadValidator().publicSchema() };
}

/** A copy from Windows or a Mac may have the name in any case. */
function findConfig(root: string): string | undefined {
  if (existsSync(join(root, CONFIG_NAME))) return join(root, CONFIG_NAME);
  try {
    const name = readdirSync(root).find((each) => each.toLowerCase() === CONFIG_NAME);
    return name && join(root, name);
  } catch {
    // Opening the site reports a root that is no folder.
    return undefined;
  }
}
