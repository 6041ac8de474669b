import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { distinctNaming } from '../../backend/paths.js';
import type { SiteFile } from '../../runtime/files.js';
import type { ModuleForm } from '../modules.js';
import type { Project } from '../project.js';
import { usualCharset } from './spelling.js';
import { typeScriptOf } from './typescript-module.js';

/** Modules as TypeScript files in `folder`. */
export function typeScriptForm(project: Project, files: readonly SiteFile[], folder: string): ModuleForm {
  const textOf = project.sources.textOrEmpty;
  const charset = usualCharset(files.filter(({ kind }) => kind === 'template').map(({ path }) => textOf(path)));
  const distinct = distinctNaming();
  // To TypeScript, `a.d.html.ts` would be a declaration file.
  const naming = (path: string): string => distinct(path).replace(/\.d\.(?=[^/]*$)/g, '.d~.');
  return {
    naming,
    write({ module, language, reports }, name) {
      const file = join(folder, name.replace(/\.js$/, '.ts'));
      mkdirSync(dirname(file), { recursive: true });
      const original = textOf(module.source.path);
      writeFileSync(file, typeScriptOf({ module, language, reports, original }, naming, charset));
    },
  };
}
