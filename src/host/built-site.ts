import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Language, SiteFile, Stat, Template } from '../runtime/files.js';
import { finderOf } from '../runtime/spelling.js';
import type { Settings } from '../runtime/world.js';
import type { RunOptions } from '../server/api.js';
import { Server, type Store } from '../server/server.js';
import { processMemory } from './memory.js';
import type { openPorts } from './ports/index.js';
import { readForReply } from './read-file.js';
import { checkDataFolder } from './unserved.js';

/** What a build knows of its site. */
export interface Manifest extends Pick<Store, 'indexNames' | 'parsed' | 'extensions' | 'fallbacks' | 'hooks' | 'gate'> {
  readonly settings: Settings;
  /** Only a site that has a use for the ports bundles them. */
  readonly openPorts?: typeof openPorts;
  readonly folders: readonly (readonly [path: string, stat: Stat])[];
  readonly files: readonly BuiltFile[];
}

export interface BuiltFile extends SiteFile {
  /** The file's own module, if it has one, and those for includes from other languages. */
  readonly templates?: Readonly<Partial<Record<'own' | Language, Template>>>;
  /** The content of a small file. */
  readonly base64?: string;
  /** Where the content of a larger one is, from the bundle's folder. */
  readonly stored?: string;
}

/** `bundleUrl` is the bundle's own `import.meta.url`. */
export function createBuiltSite(
  { settings, indexNames, parsed, ...manifest }: Manifest,
  bundleUrl: string,
  options: RunOptions = {},
): Server {
  if (options.dataDir !== undefined)
    checkDataFolder(new URL('files', bundleUrl), options.dataDir, settings.basic?.files);
  const files = new Map(manifest.files.map((file) => [file.path, file]));
  const folders = new Map(manifest.folders);
  const locationOf = ({ stored = '' }: BuiltFile): string => join(dirname(fileURLToPath(bundleUrl)), stored);

  function textOf(path: string): string {
    const file = files.get(path);
    return file?.stored === undefined ? atob(file?.base64 ?? '') : readFileSync(locationOf(file), 'latin1');
  }

  const store: Store = {
    indexNames,
    indexNamesOf: (folder) => manifest.gate?.rulesAt(folder)?.index,
    gate: manifest.gate,
    hooks: manifest.hooks,
    parsed,
    ...finderOf(
      { find: (path) => files.get(path), findFolder: (path) => folders.get(path) },
      () => [...folders.keys(), ...files.keys()],
      settings,
    ),
    template(path, from) {
      const file = files.get(path);
      return file?.templates?.[from ?? 'own'] ?? file?.templates?.own ?? ((page) => page.write(textOf(path)));
    },
    textOf,
    memory: processMemory,
    extensions: manifest.extensions,
    ports: manifest.openPorts?.({ ...settings.ports, ...options }),
    fallbacks: manifest.fallbacks,
    read: (file: BuiltFile) =>
      file.base64 === undefined
        ? readForReply(locationOf(file))
        : { size: file.size, body: Buffer.from(file.base64, 'base64') },
  };
  return new Server(store, settings, options);
}
