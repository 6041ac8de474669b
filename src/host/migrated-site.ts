// The entry `ssic/migrated`.
import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import type { RequestListener } from 'node:http';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { lookup } from 'mrmime';
import { fromUnicode } from '../text/bytes.js';
import type { Stat, Template } from '../runtime/core/files.js';
import { DEFAULT_LIMITS, type Limits } from '../runtime/core/limits.js';
import type { Settings } from '../runtime/core/world.js';
import type { RunOptions, Site } from '../server/api.js';
import type { Server } from '../server/server.js';
import { createBuiltSite } from './built-site.js';
import { faultLog } from './fault-log.js';
import { listenerFor } from './http.js';
import type { BuiltFile, Manifest } from './manifest.js';

export type { RunOptions, Site };

/** The function for each path, or one for the file's own language and one for each other that includes it. */
export type Routes = Readonly<Record<string, Template | NonNullable<BuiltFile['templates']>>>;

export interface MigratedSite extends Omit<Manifest, 'files' | 'folders' | 'settings'> {
  /** A project names the limits that its release knew. Any others have their defaults. */
  readonly settings: Omit<Settings, 'limits'> & { readonly limits: Partial<Limits> };
  /** The project's folder, which holds `files/` and `files.json`. */
  readonly root: URL;
  readonly routes: Routes;
}

/** Format 1 of `files.json`: what the files were on the old server, since pages can print that. */
export interface FileTable extends Pick<Manifest, 'files' | 'folders'> {
  readonly version: 1;
}

export function createMigratedSite({ root, routes, ...rest }: MigratedSite, options: RunOptions = {}): Site {
  const tableUrl = new URL('files.json', root);
  const table = JSON.parse(readFileSync(tableUrl, 'utf8')) as FileTable;
  if (table.version !== 1) throw new Error(`files.json is of format ${String(table.version)}, which is not known.`);
  const recorded = new Map(table.files.map((file) => [file.path, file]));
  const { mtimeMs } = statSync(tableUrl);
  const unrecorded = { size: 0, modified: Math.floor(mtimeMs / 1000) };

  const pages = Object.entries(routes).map(([path, route]): BuiltFile => {
    const file = recorded.get(path) ?? { path, kind: 'template', type: typeOf(path) || 'text/html', ...unrecorded };
    return { ...file, templates: typeof route === 'function' ? { own: route } : route };
  });
  const programs = table.files.filter(({ kind }) => kind === 'program');
  const files = new Map<string, BuiltFile>();
  for (const file of [...programs, ...pages, ...storedFiles(fileURLToPath(root), table)])
    files.set(file.path, { ...file, templates: files.get(file.path)?.templates ?? file.templates });

  const folders = new Map<string, Stat>(table.folders);
  for (const path of files.keys()) {
    for (const { index } of path.matchAll(/\//g))
      if (!folders.has(path.slice(0, index + 1))) folders.set(path.slice(0, index + 1), unrecorded);
  }
  const settings = { ...rest.settings, limits: { ...DEFAULT_LIMITS, ...rest.settings.limits } };
  return createBuiltSite(
    { ...rest, settings, files: [...files.values()], folders: [...folders] },
    tableUrl.href,
    options,
  );
}

/** A site from `createMigratedSite` as a listener for `node:http`. It logs each fault once. */
export function listenerOf(site: Site): RequestListener {
  const log = faultLog();
  return listenerFor(() => site as Server, {
    onDiagnostics: (diagnostics) => diagnostics.forEach(log),
    onError: console.error,
  });
}

/** What is in `files/` now. A file keeps its recorded time for as long as it keeps its size, as a checkout loses times. */
function storedFiles(root: string, table: FileTable): BuiltFile[] {
  const folder = join(root, 'files');
  const recorded = new Map(table.files.map((file) => [file.stored, file]));
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
  return names.flatMap((name): BuiltFile[] => {
    const path = `/${name.split(sep).join('/')}`;
    const stored = `files${path}`;
    const known = recorded.get(stored);
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    if (!stats?.isFile() || (!known && path.includes('/.'))) return [];
    if (known?.size === stats.size) return [known];
    const file = known ?? { path: fromUnicode(path), kind: 'static', type: typeOf(path), stored };
    return [{ ...file, size: stats.size, modified: Math.floor(stats.mtimeMs / 1000) }];
  });
}

function typeOf(path: string): string {
  // The library's table is a plain object, in which `.constructor` finds a function.
  const type: unknown = lookup(path);
  return typeof type === 'string' ? type : '';
}
