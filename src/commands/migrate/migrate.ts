import { basename, posix, resolve } from 'node:path';
import type { DialectChoice } from '../../project/files/detect.js';
import { PinnedProject } from '../../project/pinned-project.js';
import { type CompileOptions, Project } from '../../project/project.js';
import { UsageError } from '../../project/usage-error.js';
import type { Diagnostic } from '../../server/api.js';
import { toDiagnostics } from '../../server/reply.js';
import { fromUnicode } from '../../text/bytes.js';
import { writeProvenSources } from './attempts.js';
import { copyAssets, isCarried } from './carried-files.js';
import { fallbacksOf, programsOf, unmarkedTasks } from './findings.js';
import { NO_ROUTES, hasRoutes, keptFiles } from './first-release.js';
import { planOf } from './plan.js';
import { type Form, ProjectFolder, writeAll } from './project-folder.js';
import { type ProofOptions, differencesIn, record } from './proof.js';
import { scaffold } from './scaffold.js';
import { type Fallback, type Task, tasksIn, todoList } from './tasks.js';
import { checkTypes } from './type-check.js';

export interface MigrateOptions extends Omit<CompileOptions, 'optimise'>, ProofOptions {
  outDir: string;
  /** Keeps page variables and byte strings everywhere. By default only a project that is exact already stays so. */
  exact?: boolean;
  /** Folders of the site to migrate, beside those that the project has already. By default the whole site. */
  only?: readonly string[];
  onStage?: (stage: 'converting' | 'checking' | 'recording') => void;
}

export interface MigrateResult {
  diagnostics: Diagnostic[];
  dialect: DialectChoice;
  form: Form;
  tasks: Task[];
  /** The code that could not be made plain. */
  fallbacks: Fallback[];
  /** The golden requests to which the project gives another answer than the templates. */
  differing: string[];
  /** Edited files that this run would have changed. Each has the new text beside it, as `NAME.new`. */
  conflicts: string[];
  counts: { modules: number; responses: number };
}

/** What plain code in each language imports, and so what its maintainer will look for. */
const ENTRIES = { ssi: 'ssic/ssi', bee: 'ssic/bee', fcbasic: 'ssic/basic' };

/** Writes a site as a TypeScript project, with golden files that its templates have given, and runs those on it. */
export async function migrate(root: string, options: MigrateOptions): Promise<MigrateResult> {
  const templates = new PinnedProject(root, options);
  const output = new ProjectFolder(templates.folder.realFolders, options.outDir);
  if (output.has('eleventy.config.js'))
    throw new UsageError(`${options.outDir} holds an Eleventy project. Add --to eleventy, or choose another folder.`);
  const folders = [
    ...new Set([...output.folders, ...(options.only ?? ['/']).map((name) => folderOf(templates, name))]),
  ];
  const isWanted = (path: string): boolean => folders.some((folder) => path.startsWith(folder));
  const form = options.exact ? 'exact' : (output.form ?? 'plain');
  let result: Omit<MigrateResult, 'conflicts'> | undefined;

  const conflicts = await output.update(folders, async (stage) => {
    options.onStage?.('recording');
    const plan = await planOf(new Project(root, { ...options, optimise: false }), isWanted);
    const responses = await record(stage, templates, plan, folders, options);

    options.onStage?.('converting');
    const isListed = hasRoutes(output);
    if (isListed) writeAll(stage, NO_ROUTES);
    const written = await writeProvenSources(stage, plan, {
      isExact: form === 'exact',
      assets: copyAssets(plan.project.folder, plan.contents.files.filter(isCarried), stage),
      hasRoutes: isListed,
      verify: () => differencesIn(stage, plan, options),
    });
    const scaffolding = scaffold({
      name: basename(resolve(options.outDir)),
      programs: programsOf(plan),
      canExport: plan.languages.some(({ language }) => language === 'ssi'),
      hasExact: written.modules.some(({ isPlain }) => !isPlain),
      hasData: options.data !== undefined,
      page: written.forms.pageClass ?? { name: 'Page', module: 'ssic/page' },
    });
    writeAll(stage, scaffolding);

    options.onStage?.('checking');
    checkTypes(stage, output.path, form === 'plain' ? plan.languages.map(({ language }) => ENTRIES[language]) : []);
    const marked = written.modules.flatMap(({ name }) => tasksIn(stage, `src/pages/${name}.ts`));
    const diagnostics = toDiagnostics(written.reports);
    const tasks = [...marked, ...unmarkedTasks(plan, written, diagnostics, isWanted)];
    const fallbacks = fallbacksOf(written);
    writeAll(stage, { 'TODO.md': todoList(tasks, fallbacks) });
    const differing = written.differences.map(({ name }) => name);
    const counts = { modules: written.modules.length, responses };
    result = { diagnostics, dialect: plan.project.dialect, form, tasks, fallbacks, differing, counts };
    return { form, keeps: isListed ? keptFiles(output, written, Object.keys(scaffolding)) : undefined };
  });
  return { ...(result as Omit<MigrateResult, 'conflicts'>), conflicts };
}

function folderOf({ files }: PinnedProject, name: string): string {
  const folder = fromUnicode(posix.join('/', name.replaceAll('\\', '/'), '/'));
  if (name.split(/[\\/]/).includes('..') || !files.findFolder(folder))
    throw new UsageError(`The site has no folder ${name}. Name it from the site's root.`);
  return folder;
}
