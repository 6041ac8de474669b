import { existsSync } from 'node:fs';
import { basename, relative, sep } from 'node:path';
import { Project } from '../../project/project.js';
import { UsageError } from '../../project/usage-error.js';
import { fromUnicode } from '../../text/bytes.js';

/** The site of a BASIC file that was named on the command line, and the file's path in it. */
export function openProgram(file: string, root: string): { project: Project; path: string } {
  if (!existsSync(file)) throw new UsageError(`There is no file at ${file}.`);
  const project = new Project(root, { dialect: 'fcbasic' });
  const path = fromUnicode(`/${relative(root, file).split(sep).join('/')}`);
  if (project.files.find(path)?.kind !== 'script')
    throw new UsageError(`${basename(file)} is not a .bas file inside ${root}.`);
  return { project, path };
}
