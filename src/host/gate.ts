import { DEFAULT_LIMITS, type Limits } from '../runtime/core/limits.js';
import { folderOf } from '../text/urls.js';
import { boundedRegex } from '../server/gate/bounded-regex.js';
import { Gate } from '../server/gate/gate.js';
import { plainRegex } from '../server/gate/regex.js';
import type { FolderRules, Regex, StoredRegex, StoredRules } from '../server/gate/rules.js';
import { isPassword } from './passwords.js';

type Folders<Rules> = readonly (readonly [path: string, rules: Rules])[];

const KEYS_OF_PATTERNS = ['pattern', 'test', 'from', 'files'];

/** The gate of a build, from the rules of each folder that has an .htaccess. A site with none bundles none of this. */
export function createGate(folders: Folders<StoredRules>, limits: Partial<Limits> = {}): Gate {
  return gateOf(folders, (stored) => boundedRegex(stored, { ...DEFAULT_LIMITS, ...limits }));
}

/** The same where every pattern is harmless, so that the bundle needs no engine for them. */
export function createPlainGate(folders: Folders<StoredRules>): Gate {
  return gateOf(folders, plainRegex);
}

function gateOf(stored: Folders<StoredRules>, revive: (regex: StoredRegex) => Regex): Gate {
  const folders = JSON.parse(JSON.stringify(stored), (key, value: unknown) =>
    KEYS_OF_PATTERNS.includes(key) && typeof value === 'object' ? revive(value as StoredRegex) : value,
  ) as Folders<FolderRules>;
  const deepestFirst = folders.toSorted(([a], [b]) => b.length - a.length);
  return new Gate((path) => deepestFirst.find(([folder]) => folderOf(path).startsWith(folder))?.[1], isPassword);
}
