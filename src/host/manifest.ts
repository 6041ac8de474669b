// What every host of a build shares. It uses no Node API.
import type { Language, SiteFile, Stat, Template } from '../runtime/core/files.js';
import type { PortSettings, Ports } from '../runtime/ports/ports.js';
import { finderOf } from '../runtime/core/spelling.js';
import type { Settings } from '../runtime/core/world.js';
import type { RunOptions } from '../server/api.js';
import type { Content } from '../server/conditional.js';
import type { Store } from '../server/server.js';
import { toBytes } from '../text/bytes.js';

/** What a build knows of its site. */
export interface Manifest extends Pick<
  Store,
  'indexNames' | 'parsed' | 'extensions' | 'fallbacks' | 'overlay' | 'hooks' | 'gate' | 'keepsReplies'
> {
  readonly settings: Settings;
  /** Only a site that has a use for the ports bundles them. */
  readonly openPorts?: (options: PortSettings & RunOptions & { memoryBytes?: number }) => Ports;
  readonly folders: readonly (readonly [path: string, stat: Stat])[];
  readonly files: readonly BuiltFile[];
  /** For files that do not hold their `templates`. `find` gives the own template of another file. */
  readonly templateOf?: (file: BuiltFile, caller: Caller, find: (path: string) => Template) => Template | undefined;
}

/** Whom a module is for: the file's own language, or another that includes it. */
export type Caller = 'own' | Language;

export interface BuiltFile extends SiteFile {
  readonly templates?: Readonly<Partial<Record<Caller, Template>>>;
  /** The content of a small file. */
  readonly base64?: string;
  /** Where the content of a larger one is, from the bundle's folder. */
  readonly stored?: string;
}

/** A host's way to the files that lie beside the bundle. */
export interface Storage {
  textOf(stored: string): string;
  read(stored: string, file: SiteFile): Content;
}

export function storeOf(manifest: Manifest, storage: Storage, options: RunOptions): Store {
  const { settings, indexNames, parsed, gate, hooks, extensions, fallbacks, overlay } = manifest;
  const { templateOf = (file, caller) => file.templates?.[caller] } = manifest;
  const files = new Map<string, BuiltFile>();
  for (const file of manifest.files) files.set(file.path, file);
  const folders = new Map(manifest.folders);

  function textOf(path: string): string {
    const { stored, base64 = '' } = files.get(path) ?? {};
    return stored === undefined ? atob(base64) : storage.textOf(stored);
  }

  function template(path: string, from?: Language): Template {
    const file = files.get(path);
    const compiled = file && ((from && templateOf(file, from, template)) ?? templateOf(file, 'own', template));
    return compiled ?? ((page) => page.write(textOf(path)));
  }

  return {
    indexNames,
    indexNamesOf: (folder) => gate?.rulesAt(folder)?.index,
    gate,
    rules: gate,
    keepsReplies: manifest.keepsReplies,
    hooks,
    parsed,
    ...finderOf(
      { find: (path) => files.get(path), findFolder: (path) => folders.get(path) },
      () => [...folders.keys(), ...files.keys()],
      settings,
    ),
    template,
    textOf,
    extensions,
    ports: manifest.openPorts?.({ ...settings.ports, memoryBytes: settings.limits.memoryBytes, ...options }),
    fallbacks,
    overlay,
    read: (file: BuiltFile) =>
      file.stored === undefined
        ? { size: file.size, body: toBytes(textOf(file.path)) }
        : storage.read(file.stored, file),
  };
}
