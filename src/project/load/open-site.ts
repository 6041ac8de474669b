import { processMemory } from '../../host/memory.js';
import { isPassword } from '../../host/passwords.js';
import { readForReply } from '../../host/read-file.js';
import type { Fallback } from '../../runtime/core/files.js';
import { templateSet } from '../../runtime/firstclass/template-set.js';
import type { RunOptions, Site } from '../../server/api.js';
import { Gate } from '../../server/gate/gate.js';
import { Server, type Store } from '../../server/server.js';
import { toUnicode } from '../../text/bytes.js';
import { portsFor } from '../config/basic.js';
import type { DialectChoice } from '../files/detect.js';
import { Loader } from './loader.js';
import { fallbacksOf } from '../config/platform.js';
import { type CompileOptions, Project } from '../project.js';

export interface OpenSite extends Site {
  readonly dialect: DialectChoice;
}

/** Opens a folder as a site. Each template is read and compiled once, when it is first needed. */
export async function openSite(root: string, options: CompileOptions & RunOptions = {}): Promise<OpenSite> {
  const project = new Project(root, options);
  return Object.assign(serverFor(project, options), { dialect: project.dialect });
}

export function serverFor(project: Project, options: RunOptions): Server {
  return new Server(storeOver(new Loader(project), options), project.settings, options);
}

export function storeOver({ project, template }: Loader, options: RunOptions): Store {
  let fallbacks: Fallback[] | undefined;
  return {
    ...project.files,
    template,
    ports: portsFor(project, options),
    textOf: (path) => project.folder.textOf(path),
    fallbacks: () => (fallbacks ??= fallbacksOf(project.platformRoutes())),
    overlay: project.folder.templateSet && templateSet(toUnicode(project.folder.templateSet.folder)),
    extensions: project.beeModule?.extensions,
    hooks: project.hooks,
    memory: processMemory,
    gate: new Gate(project.htaccess.rulesAt, isPassword),
    read: ({ path }) => readForReply(project.folder.locationOf(path)),
  };
}
