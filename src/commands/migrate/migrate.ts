import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, posix, resolve } from 'node:path';
import type { FileTable } from '../../host/migrated-site.js';
import { fromUnicode, toUnicode } from '../../text/bytes.js';
import type { Diagnostic } from '../../server/api.js';
import { toDiagnostics } from '../../server/reply.js';
import { type Planned, planModules } from '../build/modules.js';
import { siteCodeOf } from '../build/site-code.js';
import { contentsOf, isAsset } from '../../project/files/contents.js';
import type { DialectChoice } from '../../project/files/detect.js';
import { routesModule, siteModule } from './typescript/entry.js';
import { MARKER } from './typescript/notes.js';
import { typeScriptPlanning } from './typescript/write-pages.js';
import { PinnedProject } from '../../project/pinned-project.js';
import { type CompileOptions, Project } from '../../project/project.js';
import { UsageError } from '../../project/usage-error.js';
import { readRecording } from '../test/recording.js';
import { urlOf } from '../test/requests.js';
import { type GoldenOptions, runGolden } from '../test/run.js';
import { subjectOf } from '../test/test-site.js';
import { copyAssets, copyModules } from './carried-files.js';
import { ProjectFolder, filesIn } from './project-folder.js';
import { type Task, scaffold, tableJson, todoList } from './scaffold.js';
import { markTypeErrors } from './type-check.js';
import { entriesIn, writeRuntime } from './vendor.js';

export interface MigrateOptions
  extends
    Omit<CompileOptions, 'optimise'>,
    Pick<GoldenOptions, 'requests' | 'masks' | 'data' | 'now' | 'timeZone' | 'seed'> {
  outDir: string;
  /** Folders of the site to migrate, beside those that the project has already. By default the whole site. */
  only?: readonly string[];
  onStage?: (stage: 'converting' | 'checking' | 'recording') => void;
}

export interface MigrateResult {
  diagnostics: Diagnostic[];
  dialect: DialectChoice;
  tasks: Task[];
  /** Edited files that this run would have changed. Each has the new text beside it, as `NAME.new`. */
  conflicts: string[];
  counts: { modules: number; responses: number };
}

/** Writes a site as a TypeScript project, with golden files that its templates have given. */
export async function migrate(root: string, options: MigrateOptions): Promise<MigrateResult> {
  const project = new PinnedProject(root, options);
  const output = new ProjectFolder(project.folder.realFolders, options.outDir);
  const folders = [...new Set([...output.folders, ...(options.only ?? ['/']).map((name) => folderOf(project, name))])];
  const isWanted = (path: string): boolean => folders.some((folder) => path.startsWith(folder));
  let result: Omit<MigrateResult, 'conflicts'> | undefined;

  const conflicts = await output.update(folders, async (stage) => {
    options.onStage?.('converting');
    const { modules, table, diagnostics, dialect } = await convert(root, stage, isWanted, options);
    writeAll(stage, scaffold(basename(resolve(options.outDir))));
    options.onStage?.('checking');
    const sources = filesIn(join(stage, 'src'))
      .filter((name) => name.endsWith('.ts'))
      .map((name) => `src/${name}`);
    const used = new Set(sources.flatMap((name) => entriesIn(readFileSync(join(stage, name), 'utf8'))));
    const entries = writeRuntime(join(stage, 'vendor/ssic'), used);
    // The others need the types of Node, which only the project installs.
    const checked = sources.filter((name) => name.startsWith('src/pages/') || name === 'src/site.ts');
    markTypeErrors(
      checked.map((name) => join(stage, name)),
      entries,
    );

    const tasks = [
      ...checked.flatMap((name) => tasksIn(stage, name)),
      ...leftOut(project, table, diagnostics, isWanted),
    ];
    writeAll(stage, { 'TODO.md': todoList(tasks) });
    options.onStage?.('recording');
    const responses = await record(root, project, stage, folders, options);
    result = { diagnostics, dialect, tasks, counts: { modules: modules.length, responses } };
  });
  return { ...(result as Omit<MigrateResult, 'conflicts'>), conflicts };
}

/** Writes the site's code, its static files and the table of them. */
async function convert(
  root: string,
  stage: string,
  isWanted: (path: string) => boolean,
  options: MigrateOptions,
): Promise<{ modules: Planned[]; table: FileTable; diagnostics: Diagnostic[]; dialect: DialectChoice }> {
  const project = new Project(root, { ...options, optimise: false });
  const contents = contentsOf(project.folder);
  const { files, folders } = contents;
  const planning = typeScriptPlanning(project, files, join(stage, 'src/pages'));
  const modules = await planModules(project, files, { ...planning, isWanted });
  const assets = copyAssets(project.folder, files.filter(isAsset), stage);
  const code = siteCodeOf(project, contents, modules);
  // Pages can still print the size and time of a template that has not been migrated yet.
  const paths = new Set(modules.map(({ path }) => path));
  const others = files
    .filter((file) => !isAsset(file))
    .map((file) => (paths.has(file.path) ? file : { ...file, kind: 'program' as const }));
  const table: FileTable = { version: 1, folders, files: [...others, ...assets.files] };
  writeAll(stage, {
    'src/site.ts': siteModule(code, await copyModules(code.alias, stage)),
    'src/routes.ts': routesModule(modules),
    'files.json': tableJson(table),
  });
  const reports = [contents, ...modules, assets, code].flatMap((each) => each.reports);
  return { modules, table, diagnostics: toDiagnostics(reports), dialect: project.dialect };
}

/** From the templates, and so independently of the new code. The site's own recording supplies further requests. */
async function record(
  root: string,
  project: PinnedProject,
  stage: string,
  folders: readonly string[],
  options: MigrateOptions,
): Promise<number> {
  const own = readRecording(join(root, '.golden'));
  const isWanted = (url: string): boolean => folders.some((folder) => url.startsWith(urlOf(folder)));
  const listed = own?.steps
    .filter(({ isListed, request }) => isListed && isWanted(request.url))
    .map(({ request }) => request);
  const { requests = listed, masks = own?.masks, data } = options;
  const subject = subjectOf(project);
  const golden = join(stage, 'golden');
  const wanted = { ...subject, pages: subject.pages?.filter(isWanted), keepsFileTimes: true };
  const recording = { ...options, golden, requests, masks, update: true };
  let { results, played } = await runGolden(wanted, recording);
  // A page behind a password or a redirect has been migrated too, and needs its proof.
  const hidden = played.steps.filter(({ isListed }, index) => !isListed && /^[34]/.test(results[index]?.actual ?? ''));
  if (hidden.length > 0) {
    const all = [
      ...played.steps.filter(({ isListed }) => isListed).map(({ request }) => request),
      ...hidden.map(({ request }) => ({ ...request, skipsRules: true })),
    ];
    ({ results, played } = await runGolden(wanted, { ...recording, requests: all }));
  }
  if (data !== undefined) cpSync(data, join(golden, 'data'), { recursive: true, dereference: true });
  return results.length;
}

function folderOf({ files }: PinnedProject, name: string): string {
  const folder = fromUnicode(posix.join('/', name.replaceAll('\\', '/'), '/'));
  if (name.split(/[\\/]/).includes('..') || !files.findFolder(folder))
    throw new UsageError(`The site has no folder ${name}. Name it from the site's root.`);
  return folder;
}

function tasksIn(stage: string, file: string): Task[] {
  const lines = readFileSync(join(stage, file), 'utf8').split('\n');
  return lines.flatMap((text, index) => {
    const start = text.trimStart().startsWith('//') ? text.indexOf(MARKER) : -1;
    return start < 0 ? [] : [{ file, line: index + 1, message: text.slice(start + MARKER.length).trim() }];
  });
}

/** What has no module in which to mark it. */
function leftOut(
  { files }: PinnedProject,
  table: FileTable,
  diagnostics: readonly Diagnostic[],
  isWanted: (path: string) => boolean,
): Task[] {
  const programs = table.files.filter(({ path }) => isWanted(path) && files.find(path)?.kind === 'program');
  const others = diagnostics.filter(({ file, code }) => code === 'skipped-file' || /(^|\/)\./.test(file));
  return [
    ...programs.map(({ path }) => ({ file: toUnicode(path.slice(1)), message: 'This program was not carried over.' })),
    ...others.map(({ file, line, message }) => ({ file, line, message })),
  ];
}

function writeAll(folder: string, files: Readonly<Record<string, string>>): void {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}
