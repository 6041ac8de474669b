import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { RunOptions } from '../server/api.js';
import { Server } from '../server/server.js';
import { type Manifest, type Storage, storeOf } from './manifest.js';
import { processMemory } from './memory.js';
import { readForReply } from './read-file.js';
import { checkDataFolder } from './unserved.js';

/** A build on Node. `bundleUrl` is the bundle's own `import.meta.url`. */
export function createBuiltSite(manifest: Manifest, bundleUrl: string, options: RunOptions = {}): Server {
  const { settings } = manifest;
  if (options.dataDir !== undefined)
    checkDataFolder(new URL('files', bundleUrl), options.dataDir, settings.basic?.files);
  const locationOf = (stored: string): string => join(dirname(fileURLToPath(bundleUrl)), stored);
  const storage: Storage = {
    textOf: (stored) => readFileSync(locationOf(stored), 'latin1'),
    read: (stored) => readForReply(locationOf(stored)),
  };
  return new Server({ ...storeOf(manifest, storage, options), memory: processMemory }, settings, options);
}
