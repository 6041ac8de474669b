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
      return unlessUnreadable(file, onFailure, () =>
        total <= MAX_EMBEDDED_BYTES
          ? { ...file, base64: readFileSync(folder.locationOf(file.path), 'base64') }
          : copyAsset(folder, file, stage, `files/${safeName(file.path)}`),
      );
    });
}

export function copyAsset(folder: Folder, file: SiteFile, stage: string, stored: string): BuiltFile {
  mkdirSync(dirname(join(stage, stored)), { recursive: true });
  copyFileSync(folder.locationOf(file.path), join(stage, stored));
  return { ...file, stored };
}

/** A file that cannot be read, or whose name is too long, is reported and left out. */
export function unlessUnreadable(
  { path }: SiteFile,
  onFailure: (path: string, reason: string) => void,
  store: () => BuiltFile,
): BuiltFile[] {
  try {
    return [store()];
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'EACCES' && code !== 'ENAMETOOLONG') throw error;
    onFailure(path, `it cannot be copied (${code})`);
    return [];
  }
}
