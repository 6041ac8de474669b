import { finderOf } from '../../runtime/core/spelling.js';
import type { Settings } from '../../runtime/core/world.js';
import type { Folder } from './folder.js';

/** The look-ups of a site on disk. */
export function finderFor(site: Folder, settings: Settings): ReturnType<typeof finderOf> {
  function pathsUnder(folder: string): string[] {
    const paths: string[] = [];
    const enters = (path: string): boolean => {
      paths.push(path);
      return folder.startsWith(`${path}/`);
    };
    for (const { kind, path } of site.walk(enters)) if (kind !== 'skipped') paths.push(path);
    return paths;
  }
  const exact = { find: (path: string) => site.find(path), findFolder: (path: string) => site.findFolder(path) };
  return finderOf(exact, pathsUnder, settings);
}
