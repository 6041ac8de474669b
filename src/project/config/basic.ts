import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type BasicOptions, BasicModules as Modules } from '../../frontends/index.js';
import { DATA_FOLDER, type PortOptions, openPorts } from '../../host/ports/index.js';
import { isServedFrom } from '../../host/unserved.js';
import { fromUnicode, toUnicode } from '../../text/bytes.js';
import type { Ports } from '../../runtime/ports/ports.js';
import type { Project } from '../project.js';
import { UsageError } from '../usage-error.js';
import { descriptionKindOf, readDescription } from './descriptions.js';

export function basicOptionsFor(
  { root, config: { basic }, files, settings }: Project,
  textOf: (path: string) => string,
): BasicOptions {
  const listOf = (folder: string, isWanted: (path: string) => boolean): string[] =>
    (files.findFolder(folder) ? readdirSync(join(root, toUnicode(folder)), 'latin1').sort() : [])
      .map((name) => folder + name)
      .filter(isWanted);
  const list = (folder: string): string[] =>
    listOf(folder, (path) => /\.bas$/i.test(path) && files.find(path)?.kind === 'script');
  const descriptions = {
    list: (folder: string) => listOf(folder, (path) => Boolean(descriptionKindOf(path) && files.find(path))),
    read: (path: string) => readDescription(path, textOf(path)),
  };
  const folders = (basic?.modules ?? []).map((folder) => fromUnicode(`/${folder}/`));
  return { modules: new Modules({ list, textOf, folders, descriptions }, settings.limits), truth: basic?.truth };
}

/** What pages store must not be something that visitors can fetch, or have run. */
export function portsFor({ root, config, settings }: Project, options: PortOptions): Ports {
  const dataDir = options.dataDir ?? join(root, DATA_FOLDER);
  for (const folder of [dataDir, resolve(dataDir, config.basic?.files ?? '.')]) {
    if (isServedFrom(root, folder))
      throw new UsageError(
        `${folder} is inside the site, where it would be served. Move it, or start its name with a dot.`,
      );
  }
  return openPorts({ ...config.ports, memoryBytes: settings.limits.memoryBytes, ...options, dataDir });
}
