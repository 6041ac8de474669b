import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { normalisePath } from '../../text/urls.js';
import { fromUnicode, toUnicode } from '../../text/bytes.js';
import type { Config } from '../config/config.js';
import type { Folder } from '../files/folder.js';
import { savedText } from '../config/saved-text.js';
import type { RuleFiles } from './htaccess.js';

export function ruleFilesOf(
  root: string,
  folder: Folder,
  { htaccess = true, passwordFiles = {}, aliases = {} }: Config,
): RuleFiles {
  /** A path of the old machine is never read as it stands. Its longest ending that the site has is taken for it. */
  function findSecret(path: string): string | undefined {
    const moved = Object.hasOwn(passwordFiles, toUnicode(path)) ? passwordFiles[toUnicode(path)] : undefined;
    if (moved !== undefined) return readFileSync(resolve(root, moved), 'latin1');
    const whole = normalisePath(`/${path}`) ?? '';
    for (const { index } of whole.matchAll(/\//g)) {
      const text = folder.readHidden(whole.slice(index));
      if (text !== undefined) return text;
    }
    return undefined;
  }

  return {
    // The folders on the way to an alias need not exist.
    isFolder: (path) =>
      htaccess &&
      (folder.findFolder(path) !== undefined ||
        Object.keys(aliases).some((alias) => fromUnicode(alias).startsWith(path))),
    htaccessOf: (path) => folder.readHidden(`${path}.htaccess`),
    readSecret(path) {
      try {
        const bytes = findSecret(path);
        return bytes && savedText(bytes);
      } catch {
        // It is reported as missing, and lets nobody in.
        return undefined;
      }
    },
  };
}
