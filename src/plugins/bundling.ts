// What the plugins for Vite and esbuild share.
import { existsSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, join, relative, sep } from 'node:path';
import { fromUnicode, toUnicode } from '../text/bytes.js';
import { type Imported, importTemplate } from '../project/imports.js';
import type { CompileOptions } from '../project/project.js';
import type { ReusingProject } from '../project/load/site-cache.js';
import { UsageError } from '../project/usage-error.js';

export interface BundlerOptions extends CompileOptions {
  /** Makes any error in a template fail the build, also one that the old server lived with. */
  strict?: boolean;
  /** Writes `NAME.d.ts` beside each template that is imported by its extension, with a field for each variable. */
  declarations?: boolean;
}

/** The imports that mean a template as a function. */
export const IMPORTED = /\.(shtml|shtm|shm|inc)$|\?ssic$/;
export const CONFIG_PATH = '/ssic.config.json';
export const RUNTIME = /^ssic\/runtime(\/|$)/;

/** The runtime of this very compiler, wherever the importing project looks for packages. */
export function runtimeFile(specifier: string): string {
  return createRequire(import.meta.url).resolve(specifier);
}

/** A file's path in the site, as byte text. Nothing, if it is outside. */
export function pathIn(root: string, file: string): string | undefined {
  const inner = [root, realpathSync(root)]
    .map((folder) => relative(folder, file))
    .find((path) => !isAbsolute(path) && path.split(sep)[0] !== '..');
  return inner === undefined ? undefined : fromUnicode(`/${inner.split(sep).join('/')}`);
}

export function filesOf(root: string, paths: Iterable<string>): string[] {
  return Array.from(paths, (path) => join(root, toUnicode(path)));
}

export function importFile(project: ReusingProject, root: string, file: string, options: BundlerOptions): Imported {
  const path = pathIn(root, file);
  if (path === undefined) throw new UsageError(`${file} cannot be imported, as it is outside the root ${root}.`);
  const imported = importTemplate(project, path);
  if (options.declarations && IMPORTED.test(file)) writeTypes(`${file}.d.ts`, imported.types);
  return imported;
}

/** An unchanged file is not written, which would start a watcher again. Nor is one that somebody else wrote. */
function writeTypes(file: string, types: string): void {
  const old = existsSync(file) ? readFileSync(file, 'utf8') : undefined;
  if (old === undefined || (old !== types && old.startsWith('// Written by ssic.'))) writeFileSync(file, types);
}
