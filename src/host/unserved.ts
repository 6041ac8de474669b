import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDotted } from '../text/urls.js';

/** Whether a site whose files are in `root` would serve what is at `path`. Neither needs to exist yet. */
export function isServedFrom(root: string, path: string): boolean {
  const way = relative(realPathOfFuture(resolve(root)), realPathOfFuture(resolve(path)));
  // The way out of the root starts with a dot too.
  return !isAbsolute(way) && !isDotted(`/${way.split(sep).join('/')}`);
}

/** Throws if what pages store would go among the files that a build serves, and that the next build replaces. */
export function checkDataFolder(files: URL, dataDir: string, grantedFolder = '.'): void {
  const root = fileURLToPath(files);
  const served = [dataDir, resolve(dataDir, grantedFolder)].find((folder) => isServedFrom(root, folder));
  if (served === undefined) return;
  const message = `${served} is among the files that the site serves. Choose a data folder outside ${root}.`;
  throw Object.assign(new Error(message), { name: 'UsageError' });
}

export function realPathOfFuture(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPathOfFuture(dirname(path)), basename(path));
}
