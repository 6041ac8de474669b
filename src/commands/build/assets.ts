import { copyFileSync, readFileSync } from 'node:fs';
import { safeName } from '../../backend/paths.js';
import type { BuiltFile } from '../../host/manifest.js';
import type { SiteFile } from '../../runtime/core/files.js';
import type { Report } from '../../runtime/core/problem.js';
import { isText, skipped } from '../../project/files/contents.js';
import type { Folder } from '../../project/files/folder.js';
import type { Target } from './build.js';
import type { History } from './history.js';
import type { Stage } from './stage.js';

/** The smallest files go into the bundle up to this total, so that a small site is one file. */
const MAX_EMBEDDED_BYTES = 512 * 1024;

/** The assets binding takes these for its own settings, and does not send them. */
const RESERVED_BY_WORKERS = ['/_headers', '/_redirects', '/_worker.js'];

export interface Stored {
  readonly files: readonly BuiltFile[];
  readonly reports: readonly Report[];
}

/** Puts the content of files that are not templates into a build. */
export function storeAssets(
  folder: Folder,
  assets: readonly SiteFile[],
  { stage, history, target, readsAnyFile }: { stage: Stage; history: History; target: Target; readsAnyFile: boolean },
): Stored {
  // A worker can read nothing outside its bundle in the middle of a page.
  const mustEmbed = (file: SiteFile): boolean =>
    target === 'worker' && ((readsAnyFile && isText(file)) || RESERVED_BY_WORKERS.includes(file.path));
  let total = 0;
  return storeEach(
    assets.toSorted((a, b) => a.size - b.size),
    (file) => {
      total += file.size;
      if (total <= MAX_EMBEDDED_BYTES || mustEmbed(file))
        return { ...file, base64: readFileSync(folder.locationOf(file.path), 'base64') };
      const stored = `files/${safeName(file.path)}`;
      if (!history.isUnchanged(file.path) || !stage.keep(stored))
        copyFileSync(folder.locationOf(file.path), stage.place(stored));
      return { ...file, stored };
    },
  );
}

/** A file that cannot be read, or whose name is too long, is reported and left out. */
export function storeEach(assets: readonly SiteFile[], store: (file: SiteFile) => BuiltFile): Stored {
  const [files, reports] = [[] as BuiltFile[], [] as Report[]];
  for (const file of assets) {
    try {
      files.push(store(file));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== 'EACCES' && code !== 'ENAMETOOLONG') throw error;
      reports.push(skipped(file.path, `it cannot be copied (${code})`));
    }
  }
  return { files, reports };
}
