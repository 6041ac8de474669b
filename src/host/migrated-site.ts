// The entry `ssic/migrated`.
import type { RequestListener } from 'node:http';
import type { Template } from '../runtime/core/files.js';
import { DEFAULT_LIMITS, type Limits } from '../runtime/core/limits.js';
import type { Settings } from '../runtime/core/world.js';
import type { RunOptions, Site } from '../server/api.js';
import type { Server } from '../server/server.js';
import { createBuiltSite } from './built-site.js';
import { faultLog } from './fault-log.js';
import { type FileTable, ProjectFiles } from './file-table.js';
import { listenerFor } from './http.js';
import type { BuiltFile, Manifest } from './manifest.js';

export type { FileTable, RunOptions, Site };

/** The function for each path, or one for the file's own language and one for each other that includes it. */
export type Routes = Readonly<Record<string, Template | NonNullable<BuiltFile['templates']>>>;

export interface MigratedSite extends Omit<Manifest, 'files' | 'folders' | 'settings'> {
  /** A project names the limits that its release knew. Any others have their defaults. */
  readonly settings: Omit<Settings, 'limits'> & { readonly limits: Partial<Limits> };
  /** The project's folder, which holds `files/` and `files.json`. */
  readonly root: URL;
  readonly routes: Routes;
}

/** For a project of release 0.1, which lists its routes. Later ones use `defineSite` from `ssic/site`. */
export function createMigratedSite({ root, routes, ...rest }: MigratedSite, options: RunOptions = {}): Site {
  const files = new ProjectFiles(root);
  const settings = { ...rest.settings, limits: { ...DEFAULT_LIMITS, ...rest.settings.limits } };
  const pages = Object.entries(routes).map(([path, route]) => ({
    ...(files.recorded.get(path) ?? files.newPage(path)),
    templates: typeof route === 'function' ? { own: route } : route,
  }));
  return createBuiltSite({ ...rest, settings, ...files.listWith(pages) }, files.tableUrl.href, options);
}

/** A migrated site as a listener for `node:http`. It logs each fault once. */
export function listenerOf(site: Site): RequestListener {
  const log = faultLog();
  return listenerFor(() => site as Server, {
    onDiagnostics: (diagnostics) => diagnostics.forEach(log),
    onError: console.error,
  });
}
