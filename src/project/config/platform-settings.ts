// The config of BEE's platform, and the old server's scheme and text files.

import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { PlatformSettings, Realm } from '../../runtime/bee/platform/settings.js';
import { fromUnicode } from '../../text/bytes.js';
import { byteOrderOf } from '../../text/utf16.js';
import { savedText } from './saved-text.js';
import { UsageError } from '../usage-error.js';

export interface PlatformConfig extends Pick<PlatformSettings, 'sockets' | 'exec' | 'translateSql'> {
  readonly schemeDir?: string;
  readonly textDir?: string;
  readonly vbDir?: string;
  readonly realms?: Readonly<Record<string, Realm>>;
  readonly allowSetAuth?: boolean;
}

const SETTING = /^([^:=]+)(?::([^=]*))?=(.*)$/s;

export function platformSettingsOf(
  root: string,
  {
    schemeDir,
    textDir,
    vbDir = 'virtualbase',
    realms = {},
    allowSetAuth = false,
    sockets,
    exec,
    translateSql,
  }: PlatformConfig,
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
    translateSql,
  };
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
  if (byteOrderOf(bytes)) throw new UsageError(`${file}:1: this file is UTF-16. Save it in the site's character set.`);
  const lines = savedText(bytes).split(/\r\n?|\n/);
  for (const [index, line] of lines.entries()) {
    if (/^[ \t]*($|#|\/\/)/.test(line)) continue;
    const [, name, element = '', value = ''] = SETTING.exec(line) ?? [];
    if (name === undefined)
      throw new UsageError(`${file}:${index + 1}: a setting is "name=value" or "name:element=value".`);
    const key = name.replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, '');
    if (!variables.get(key)?.push([element, value])) variables.set(key, [[element, value]]);
  }
  return variables;
}
