// A migrated project carries this file, so it imports nothing of the compiler.

import { DEFAULT_LIMITS, type Limits } from '../../runtime/core/limits.js';
import type { Settings } from '../../runtime/core/world.js';
import { fromUnicode, upperAscii } from '../../text/bytes.js';
import { DOCUMENT_ROOT } from './defaults.js';
import { type PlatformConfig, platformSettingsOf } from './platform-settings.js';

/** The keys of the config that matter while a site runs. A migrated project has the same ones in its `site.ts`. */
export interface RunConfig {
  /** The site's public address, such as `https://www.example.org`. By default the one that each request names. */
  readonly url?: string;
  /** The zone in which pages print times, such as `Europe/Oslo`. By default the system's. */
  readonly timeZone?: string;
  /** The character set that is added to the type of HTML and plain text. */
  readonly charset?: string;
  /** The names of the files that answer for a folder, best first. */
  readonly index?: readonly string[];
  /** The extensions that pages have. */
  readonly parsed?: readonly string[];
  /** Whether paths with the wrong case or with backslashes work, as they did on Windows and Mac servers. */
  readonly lenient?: boolean;
  /** What pages see as DOCUMENT_ROOT. */
  readonly documentRoot?: string;
  /** Variables that are set before each page runs. */
  readonly variables?: Readonly<Record<string, string>>;
  /** Where a page is stopped, such as `{ seconds: 30 }`. */
  readonly limits?: Partial<Limits>;
  /** Where databases and mail lead. A value such as `$NAME` is read from the environment. */
  readonly ports?: Settings['ports'];
  /** The users, texts and folders of BEE pages. */
  readonly bee?: PlatformConfig & { readonly fileDir?: string };
  /** What BASIC pages may reach. */
  readonly basic?: Settings['basic'];
  /** The output of X-FC tags, by their names and arguments. */
  readonly firstclass?: { readonly tags?: Readonly<Record<string, string>> };
}

/** `root` is the folder from which the config names others. */
export function settingsOf(
  root: string,
  {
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
  }: RunConfig,
): Settings {
  const asBytes = (texts: Readonly<Record<string, string>>): [string, string][] =>
    Object.entries(texts).map(([name, value]) => [fromUnicode(name), fromUnicode(value)]);
  const tags = asBytes(firstclass?.tags ?? {}).map(
    ([tag, output]) => [upperAscii(tag).replace(/^X-FC-/, ''), output] as const,
  );
  return {
    documentRoot: fromUnicode(documentRoot),
    address: url === undefined ? undefined : { scheme: new URL(url).protocol.slice(0, -1), host: new URL(url).host },
    timeZone,
    limits: { ...DEFAULT_LIMITS, ...limits },
    isLenient: lenient,
    charset,
    fileFolder: bee?.fileDir ? fromUnicode(`/${bee.fileDir}`) : '',
    variables: asBytes(variables),
    tags,
    basic,
    ports,
    ...(bee && { platform: platformSettingsOf(root, bee) }),
  };
}
