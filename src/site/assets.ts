import { copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { safeName } from '../backend/paths.js';
import type { BuiltFile } from '../host/built-site.js';
import type { SiteFile } from '../runtime/files.js';
import type { Folder } from './folder.js';

/** The smallest files go into the bundle up to this total, so that a small site is one file. */
const MAX_EMBEDDED_BYTES = 512 * 1024;

/** Puts the content of files that are not templates into a build. `onFailure` is told of those that cannot be read. */
export function storeAssets(
  folder: Folder,
  assets: readonly SiteFile[],
  stage: string,
  onFailure: (path: string, reason: string) => void,
): BuiltFile[] {
  let total = 0;
  return assets
    .toSorted((a, b) => a.size - b.size)
    .flatMap((file): BuiltFile[] => {
      total += file.size;
      const stored = `files/${safeName(file.path)}`;
      try {
        const location = folder.locationOf(file.path);
        if (total <= MAX_EMBEDDED_BYTES) return [{ ...file, base64: readFileSync(location, 'base64') }];
        mkdirSync(dirname(join(stage, stored)), { recursive: true });
        copyFileSync(location, join(stage, stored));
        return [{ ...file, stored }];
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        if (code !== 'EACCES' && code !== 'ENAMETOOLONG') throw error;
        onFailure(file.path, `it cannot be copied (${code})`);
        return [];
      }
    });
}
