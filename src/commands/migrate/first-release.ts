// A project that release 0.1 began has a list of routes and a test file of its own, and all its modules are exact.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FileTable } from '../../host/file-table.js';
import type { ProjectFolder, Written } from './project-folder.js';
import type { Sources } from './sources.js';

const OWN_FILES = ['src/routes.ts', 'src/golden.test.ts'];

/** For the proof, since the owner's list may name modules that this run does not write. It never replaces that list. */
export const NO_ROUTES = { 'src/routes.ts': 'export const routes = {};\n' };

export function hasRoutes(output: ProjectFolder): boolean {
  return output.has('src/routes.ts') && existsSync(join(output.path, 'src/routes.ts'));
}

/**
 * This release words every file differently, which is no reason to trouble the owner of one that is edited. So a module
 * gets a `.new` only if its template has changed, and the files that the routes need are never removed.
 */
export function keptFiles(
  output: ProjectFolder,
  { modules, table }: Sources,
  scaffolding: readonly string[],
): Written['keeps'] {
  const earlier = JSON.parse(readFileSync(join(output.path, 'files.json'), 'utf8')) as FileTable;
  const stampsOf = ({ files }: FileTable): Map<string, string> =>
    new Map(files.map(({ path, size, modified }) => [path, `${size} ${modified}`]));
  const [before, now] = [stampsOf(earlier), stampsOf(table)];
  const paths = new Map(modules.map(({ name, path }) => [`src/pages/${name}.ts`, path]));
  return (name, isEdited) => {
    if (!name.startsWith('src/pages/')) return OWN_FILES.includes(name) || (isEdited && scaffolding.includes(name));
    const path = paths.get(name);
    return path === undefined || (isEdited && before.get(path) === now.get(path));
  };
}
