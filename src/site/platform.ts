// The config of BEE's platform, and the old server's scheme and text files.

import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { editorPages, uploadedFiles, virtualPages } from '../runtime/bee/platform/fallbacks.js';
import type { PlatformSettings, Realm } from '../runtime/bee/platform/settings.js';
import { fromUnicode } from '../runtime/bytes.js';
import type { Fallback } from '../runtime/files.js';
import { type Rule, type Rules, isObject, listOf } from './config-rules.js';
import { UsageError } from './usage-error.js';

export interface PlatformConfig extends Pick<PlatformSettings, 'sockets' | 'exec'> {
  readonly schemeDir?: string;
  readonly textDir?: string;
  readonly vbDir?: string;
  readonly realms?: Readonly<Record<string, Realm>>;
  readonly allowSetAuth?: boolean;
}

/** What a site's pages need of the platform, by the names of the runtime's fallbacks. */
export interface PlatformRoutes {
  readonly usesPorts: boolean;
  readonly editorPages: boolean;
  readonly uploadedFiles: boolean;
  readonly virtualPages: readonly (readonly [prefix: string, path: string])[];
}

const ENCRYPTIONS = ['plain', 'md5', 'sha1', 'mysql323', 'mysql41'];
const FOLDER: Rule = [
  "the path of a folder, from the site's root",
  (value) => typeof value === 'string' && !/^([./]*$|[/\\]|\w:)/.test(value),
];
const ADDRESSES: Rule = ['a list such as ["127.0.0.1:4000"]', listOf(/^\S+:\d{1,5}$/)];
const SETTING = /^([^:=]+)(?::([^=]*))?=(.*)$/s;

export const PLATFORM_RULES: Record<keyof PlatformConfig, Rule | Rules> = {
  schemeDir: FOLDER,
  textDir: FOLDER,
  vbDir: ['the path of a folder', (value) => typeof value === 'string' && value !== ''],
  allowSetAuth: ['true or false', (value) => typeof value === 'boolean'],
  realms: [
    `an object whose values have "table", "database", "columns", "scheme" or "encryption" (${ENCRYPTIONS.join(', ')})`,
    (value) => isObject(value) && Object.values(value).every(isRealm),
  ],
  sockets: { connect: ADDRESSES, listen: ADDRESSES },
  exec: [
    'an object whose values are lists of a program and its first arguments',
    (value) =>
      isObject(value) &&
      Object.values(value).every((command) => listOf(/^[^\0]*$/)(command) && (command as string[])[0]),
  ],
};

export function platformSettingsOf(
  root: string,
  { schemeDir, textDir, vbDir = 'virtualbase', realms = {}, allowSetAuth = false, sockets, exec }: PlatformConfig,
): PlatformSettings {
  const asBytes = <Value>(value: Value): Value => JSON.parse(fromUnicode(JSON.stringify(value))) as Value;
  return {
    variables: [
      ...readFolder(root, schemeDir, (name) => `scheme:${name === 'common' ? '' : name}`),
      ...readFolder(root, textDir, (name) => `text:/${name}`),
    ],
    realms: asBytes(Object.entries(realms)),
    allowSetAuth,
    virtualBaseFolder: vbDir,
    sockets,
    exec,
  };
}

export function fallbacksOf(routes: PlatformRoutes): Fallback[] {
  return [
    ...(routes.editorPages ? [editorPages] : []),
    ...(routes.uploadedFiles ? [uploadedFiles] : []),
    virtualPages(routes.virtualPages),
  ];
}

/** The same as code: each name that it needs from `ssic/runtime/bee`, and its expression. */
export function fallbackCode(routes: PlatformRoutes): [name: string, code: string][] {
  const plain = (['editorPages', 'uploadedFiles'] as const)
    .filter((name) => routes[name])
    .map((name): [string, string] => [name, name]);
  return routes.virtualPages.length > 0
    ? [...plain, ['virtualPages', `virtualPages(${JSON.stringify(routes.virtualPages)})`]]
    : plain;
}

function isRealm(realm: unknown): boolean {
  if (!isObject(realm)) return false;
  const { table, database, scheme, columns = {}, encryption = 'plain', ...others } = realm;
  const texts = [table ?? '', database ?? '', scheme ?? '', ...(isObject(columns) ? Object.values(columns) : [null])];
  return (
    Object.keys(others).length === 0 &&
    ENCRYPTIONS.includes(encryption as string) &&
    texts.every((text) => typeof text === 'string')
  );
}

function readFolder(
  root: string,
  path: string | undefined,
  fileOf: (name: string) => string,
): PlatformSettings['variables'] {
  if (path === undefined) return [];
  const folder = resolve(root, path);
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new UsageError(`${folder}: the config names this folder, which does not exist.`);
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => name.replaceAll('\\', '/'))
    .filter((name) => !/(^|\/)\./.test(name) && statSync(join(folder, name)).isFile())
    .sort()
    .flatMap((name) =>
      Array.from(
        readSettings(join(folder, name)),
        ([variable, entries]) => [fileOf(fromUnicode(name)), variable, entries] as const,
      ),
    );
}

/** Each line is `name=value` or `name:element=value`. */
function readSettings(file: string): Map<string, [string, string][]> {
  const variables = new Map<string, [string, string][]>();
  const bytes = readFileSync(file, 'latin1');
  if (/^(\xff\xfe|\xfe\xff)/.test(bytes))
    throw new UsageError(`${file}:1: this file is UTF-16. Save it in the site's character set.`);
  for (const [index, line] of bytes
    .replace(/^\xef\xbb\xbf|\x1a$/g, '')
    .split(/\r\n?|\n/)
    .entries()) {
    if (/^[ \t]*($|#|\/\/)/.test(line)) continue;
    const [, name, element = '', value = ''] = SETTING.exec(line) ?? [];
    if (name === undefined)
      throw new UsageError(`${file}:${index + 1}: a setting is "name=value" or "name:element=value".`);
    const key = name.replace(/^[ \t]+|[ \t]+$/g, '');
    if (!variables.get(key)?.push([element, value])) variables.set(key, [[element, value]]);
  }
  return variables;
}
