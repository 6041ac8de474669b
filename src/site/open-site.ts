import { compileFunction } from 'node:vm';
import { textOf } from '../backend/code.js';
import { SCRIPT_PARAMETERS, emitScript } from '../backend/emit.js';
import { moduleName } from '../backend/paths.js';
import { readForReply } from '../host/read-file.js';
import type { Module } from '../ir/nodes.js';
import * as core from '../runtime/core/index.js';
import type { Template } from '../runtime/files.js';
import * as runtime from '../runtime/index.js';
import type { RunOptions, Site } from '../server/api.js';
import { Server, type Store } from '../server/server.js';
import type { DialectChoice } from './detect.js';
import { DIALECTS } from './dialects.js';
import { type CompileOptions, Project, type Role } from './project.js';

const RUNTIME: ReadonlyMap<string, object> = new Map([
  ['ssic/runtime', runtime],
  ['ssic/runtime/core', core],
  ...Object.values(DIALECTS).flatMap((traits) => Object.entries(traits.runtime)),
]);

export interface OpenSite extends Site {
  readonly dialect: DialectChoice;
}

/** Opens a folder as a site. Each template is read and compiled once, when it is first needed. */
export async function openSite(root: string, options: CompileOptions & RunOptions = {}): Promise<OpenSite> {
  const project = new Project(root, options);
  return Object.assign(serverFor(project, options), { dialect: project.dialect });
}

export function serverFor(project: Project, options: RunOptions): Server {
  const loaded: Record<Role, Map<string, Template>> = { page: new Map(), fragment: new Map() };

  function load(path: string, role: Role): Template {
    const { output: run, reports } = project.compile(path, role, (module) => instantiate(module, template));
    const reporting: Template = (page) => {
      for (const report of reports) page.reports.push(report);
      return run(page);
    };
    loaded[role].set(path, reporting);
    return reporting;
  }

  function template(path: string): Template {
    return (page) => {
      const role = page.frame.depth === 0 ? 'page' : 'fragment';
      return (loaded[role].get(path) ?? load(path, role))(page);
    };
  }

  const store: Store = {
    ...project.files,
    template,
    read: ({ path }) => readForReply(project.folder.locationOf(path)),
  };
  return new Server(store, project.settings, options);
}

/** `import()` would be several times slower, and would never free the code. */
export function instantiate(module: Module, link: (path: string) => Template): Template {
  const script = compileFunction(textOf(emitScript(module)), SCRIPT_PARAMETERS, {
    filename: moduleName(module.source.path),
  });
  return (script as (require: (specifier: string) => unknown, linker: typeof link) => Template)(
    (specifier) => RUNTIME.get(specifier),
    link,
  );
}
