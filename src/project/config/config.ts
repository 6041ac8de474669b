import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { infer as TypeOf } from 'zod';
import { fromUnicode, upperAscii } from '../../text/bytes.js';
import { DEFAULT_LIMITS, type Limits } from '../../runtime/core/limits.js';
import type { Settings } from '../../runtime/core/world.js';
import { DOCUMENT_ROOT } from './defaults.js';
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

export function settingsOf({
  documentRoot = DOCUMENT_ROOT,
  timeZone,
  url,
  limits,
  lenient,
  charset,
  variables = {},
  bee,
  basic,
  ports,
  firstclass,
}: Config): Settings {
  const asBytes = (texts: Readonly<Record<string, string>>): [string, string][] =>
    Object.entries(texts).map(([name, value]) => [fromUnicode(name), fromUnicode(value)]);
  const tags = asBytes(firstclass?.tags ?? {}).map(
    ([tag, output]) => [upperAscii(tag).replace(/^X-FC-/, ''), output] as const,
  );
  return {
    documentRoot: fromUnicode(documentRoot),
    address: url === undefined ? undefined : { scheme: new URL(url).protocol.slice(0, -1), host: new URL(url).host },
    timeZone,
    limits: limitsOf({ limits }),
    isLenient: lenient,
    charset,
    fileFolder: bee?.fileDir ? fromUnicode(`/${bee.fileDir}`) : '',
    variables: asBytes(variables),
    tags,
    basic,
    ports,
  };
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
