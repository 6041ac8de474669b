import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { suggest } from '../frontends/suggest.js';
import { fromUnicode, upperAscii } from '../runtime/bytes.js';
import { DEFAULT_LIMITS, type Limits } from '../runtime/limits.js';
import type { Settings } from '../runtime/world.js';
import { BASIC_RULES, PORT_RULES } from './basic.js';
import { EXTENSIONS, POSITIVE, type Rule, type Rules, TEXTS, isObject, listOf } from './config-rules.js';
import { DIALECT_NAMES, type Dialect, isDialect } from './dialects.js';
import { PLATFORM_RULES, type PlatformConfig } from './platform.js';
import { HOOKS, type HookSettings } from './hooks.js';
import { UsageError } from './usage-error.js';

export const CONFIG_NAME = 'ssic.config.json';

/** Format 1 of `ssic.config.json`. */
export interface Config {
  readonly version?: 1;
  readonly dialect?: Dialect;
  readonly parsed?: readonly string[];
  readonly keepOtherComments?: boolean;
  readonly lenient?: boolean;
  readonly programs?: readonly string[];
  readonly index?: readonly string[];
  readonly timeZone?: string;
  readonly documentRoot?: string;
  readonly variables?: Readonly<Record<string, string>>;
  readonly url?: string;
  readonly charset?: string;
  readonly fileTimes?: 'disk' | 'git';
  readonly aliases?: Readonly<Record<string, string>>;
  readonly hooks?: HookSettings;
  readonly htaccess?: boolean;
  readonly passwordFiles?: Readonly<Record<string, string>>;
  readonly severities?: Readonly<Record<string, 'error' | 'warning' | 'off'>>;
  readonly limits?: Partial<Limits>;
  readonly basic?: Settings['basic'];
  readonly ports?: Settings['ports'];
  readonly bee?: PlatformConfig & { readonly module?: string; readonly fileDir?: string; readonly debug?: boolean };
  readonly firstclass?: { readonly listBase?: 0 | 1; readonly tags?: Readonly<Record<string, string>> };
}

const RULES: Record<keyof Config, Rule | Rules> = {
  version: ['1, the only format that this release knows', (value) => value === 1],
  dialect: [`one of ${DIALECT_NAMES.join(', ')}`, isDialect],
  parsed: EXTENSIONS,
  keepOtherComments: ['true or false', (value) => typeof value === 'boolean'],
  lenient: ['true or false', (value) => typeof value === 'boolean'],
  programs: EXTENSIONS,
  index: ['a list of file names', listOf(/^[^./][^/]*$/)],
  timeZone: ['an IANA time zone such as "Europe/Oslo"', isTimeZone],
  documentRoot: [
    'an absolute path with no slash at its end',
    (value) => typeof value === 'string' && /^\/.*[^/]$/.test(value),
  ],
  variables: TEXTS,
  limits: Object.fromEntries(
    [...Object.keys(DEFAULT_LIMITS), 'includeDepth', 'callDepth'].map((name) => [name, POSITIVE]),
  ),
  url: ['an address with no path, such as "https://www.example.org"', isSiteUrl],
  charset: ['the name of a character set', (value) => typeof value === 'string' && /^[\w.:-]+$/.test(value)],
  fileTimes: ['"disk" or "git"', (value) => value === 'disk' || value === 'git'],
  aliases: [
    'an object such as { "/shared": "../common" }',
    (value) => TEXTS[1](value) && listOf(/^(\/[^./][^/]*)+\/?$/)(Object.keys(value as object)),
  ],
  hooks: HOOKS,
  htaccess: ['true or false', (value) => typeof value === 'boolean'],
  passwordFiles: TEXTS,
  severities: [
    'an object whose values are "error", "warning" or "off"',
    (value) => isObject(value) && listOf(/^(error|warning|off)$/)(Object.values(value)),
  ],
  bee: {
    ...PLATFORM_RULES,
    module: ['the path of a JavaScript module', (value) => typeof value === 'string' && /\.[cm]?js$/.test(value)],
    fileDir: [
      'a folder of the site, such as "files"',
      (value) => typeof value === 'string' && /^[^./][^/]*(\/[^./][^/]*)*$/.test(value),
    ],
    debug: ['true or false', (value) => typeof value === 'boolean'],
  },
  basic: BASIC_RULES,
  ports: PORT_RULES,
  firstclass: { listBase: ['0 or 1', (value) => value === 0 || value === 1], tags: TEXTS },
};

/** The config at a site's root. No site needs one. */
export function readConfig(root: string): Config {
  const file = join(root, CONFIG_NAME);
  if (!existsSync(file)) return {};
  const text = readFileSync(file, 'utf8').replace(/^\uFEFF/, '');
  const refuse = (offset: number, message: string): never => {
    throw new UsageError(`${file}:${text.slice(0, Math.max(offset, 0)).split('\n').length}: ${message}`);
  };

  function check(object: unknown, rules: Rules, prefix: string, start: number): void {
    if (!isObject(object))
      return refuse(start, `${prefix ? `"${prefix.slice(0, -1)}"` : 'The config'} must be an object.`);
    for (const [key, value] of Object.entries(object)) {
      const offset = text.indexOf(JSON.stringify(key), start);
      const rule = Object.hasOwn(rules, key) ? rules[key] : undefined;
      if (!rule)
        refuse(offset, `There is no setting "${prefix}${key}". ${suggest(key, Object.keys(rules)) ?? ''}`.trim());
      else if (!isRule(rule)) check(value, rule, `${prefix}${key}.`, offset);
      else if (!rule[1](value)) refuse(offset, `"${prefix}${key}" must be ${rule[0]}.`);
    }
  }

  let config: unknown;
  try {
    config = JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    refuse(
      offsetOfSyntaxError(text),
      `This is not valid JSON: ${message.replace(/ in JSON at position.*|, (\.\.\.)?".*/s, '')}.`,
    );
  }
  check(config, RULES, '', 0);
  return config as Config;
}

export function settingsOf({
  documentRoot = '/var/www/html',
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
    limits: { ...DEFAULT_LIMITS, ...limits },
    isLenient: lenient,
    charset,
    fileFolder: bee?.fileDir ? fromUnicode(`/${bee.fileDir}`) : '',
    variables: asBytes(variables),
    tags,
    basic,
    ports,
  };
}

export function isTimeZone(timeZone: unknown): boolean {
  try {
    return typeof timeZone === 'string' && Boolean(Intl.DateTimeFormat('en', { timeZone }));
  } catch {
    return false;
  }
}

export function isSiteUrl(url: unknown): boolean {
  return typeof url === 'string' && /^https?:\/\/[^/?#@]+\/?$/.test(url) && URL.canParse(url);
}

function isRule(rule: Rule | Rules): rule is Rule {
  return Array.isArray(rule);
}

/** V8 gives a position for only some errors. The first line that makes the text fail before its end has the fault. */
function offsetOfSyntaxError(text: string): number {
  for (const { index } of text.matchAll(/$/gm)) {
    try {
      JSON.parse(text.slice(0, index));
    } catch (error) {
      const { message } = error as SyntaxError;
      if (!message.includes('Unexpected end') && !message.includes(`at position ${index}`)) return index;
    }
  }
  return text.trimEnd().length;
}
