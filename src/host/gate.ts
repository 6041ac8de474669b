import { folderOf } from '../runtime/urls.js';
import { Gate } from '../server/gate/gate.js';
import type { FolderRules } from '../server/gate/rules.js';
import { isPassword } from './passwords.js';

/** The gate of a build, from the rules of each folder that has an .htaccess. A site with none bundles none of this. */
export function createGate(folders: readonly (readonly [path: string, rules: FolderRules])[]): Gate {
  const deepestFirst = folders.toSorted(([a], [b]) => b.length - a.length);
  return new Gate((path) => deepestFirst.find(([folder]) => folderOf(path).startsWith(folder))?.[1], isPassword);
}
