import { processMemory } from '../host/memory.js';
import { isPassword } from '../host/passwords.js';
import { readForReply } from '../host/read-file.js';
import type { Fallback, Template } from '../runtime/files.js';
import type { PageContext } from '../runtime/page.js';
import type { RunOptions, Site } from '../server/api.js';
import { Gate } from '../server/gate/gate.js';
import { Server, type Store } from '../server/server.js';
import { portsFor } from './basic.js';
import type { DialectChoice } from './detect.js';
import { instantiate } from './instantiate.js';
import { fallbacksOf } from './platform.js';
import { type CompileOptions, Project, type Use } from './project.js';

export interface OpenSite extends Site {
  readonly dialect: DialectChoice;
}

/** Opens a folder as a site. Each template is read and compiled once, when it is first needed. */
export async function openSite(root: string, options: CompileOptions & RunOptions = {}): Promise<OpenSite> {
  const project = new Project(root, options);
  return Object.assign(serverFor(project, options), { dialect: project.dialect });
}

/** `onEnter` is told of each file that a page runs, the requested one first. */
export function serverFor(
  project: Project,
  options: RunOptions,
  onEnter?: (page: PageContext, path: string) => void,
): Server {
  let fallbacks: Fallback[] | undefined;
  const loaded = new Map<Use, Map<string, Template>>();

  function load(path: string, use: Use): Template {
    const { output, reports, language } = project.compile(path, use, instantiate);
    const run = output((linked) => template(linked, language));
    const reporting: Template = (page) => {
      for (const report of reports) page.addReport(report);
      onEnter?.(page, path);
      return run(page);
    };
    loaded.set(use, (loaded.get(use) ?? new Map<string, Template>()).set(path, reporting));
    return reporting;
  }

  /** Lazy, so that files can include each other. */
  function template(path: string, use: Use = 'requested'): Template {
    return (page) => (loaded.get(use)?.get(path) ?? load(path, use))(page);
  }

  const store: Store = {
    ...project.files,
    template,
    ports: portsFor(project, options),
    textOf: (path) => project.folder.textOf(path),
    fallbacks: () => (fallbacks ??= fallbacksOf(project.platformRoutes())),
    extensions: project.beeModule?.extensions,
    hooks: project.hooks,
    memory: processMemory,
    gate: new Gate(project.htaccess.rulesAt, isPassword),
    read: ({ path }) => readForReply(project.folder.locationOf(path)),
  };
  return new Server(store, project.settings, options);
}
