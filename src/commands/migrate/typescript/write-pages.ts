import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { distinctNaming } from '../../../backend/paths.js';
import type { SiteFile } from '../../../runtime/core/files.js';
import { type Planning, summaryOf } from '../../build/modules.js';
import { emitChecked } from '../../../project/compile.js';
import type { Project } from '../../../project/project.js';
import { usualCharset } from './spelling.js';
import { typeScriptOf } from './typescript-module.js';

/** Modules as TypeScript files in `folder`. */
export function typeScriptPlanning(project: Project, files: readonly SiteFile[], folder: string): Planning {
  const textOf = project.sources.textOrEmpty;
  const charset = usualCharset(files.filter(({ kind }) => kind === 'template').map(({ path }) => textOf(path)));
  const distinct = distinctNaming();
  // To TypeScript, `a.d.html.ts` would be a declaration file.
  const naming = (path: string): string => distinct(path).replace(/\.d\.(?=[^/]*$)/g, '.d~.');
  return {
    naming,
    run({ path, use, name }) {
      const compiled = project.compile(path, use, (module) => emitChecked(module, naming));
      const file = join(folder, name.replace(/\.js$/, '.ts'));
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, typeScriptOf({ ...compiled, original: textOf(path) }, naming, charset));
      return summaryOf(compiled);
    },
  };
}
