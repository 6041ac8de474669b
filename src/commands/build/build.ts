import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BundleError, bundle } from '../../backend/bundle.js';
import { type Naming, distinctNaming } from '../../backend/paths.js';
import type { Diagnostic } from '../../server/api.js';
import { toDiagnostics } from '../../server/reply.js';
import { type Contents, contentsOf, isAsset, isSource } from '../../project/files/contents.js';
import type { DialectChoice } from '../../project/files/detect.js';
import { type CompileOptions, Project } from '../../project/project.js';
import { UsageError } from '../../project/usage-error.js';
import { storeAssets } from './assets.js';
import { type Listed, type Table, entryModule, entryTypes, importedTable } from './entry.js';
import { History } from './history.js';
import { ModuleWriter } from './module-writer.js';
import type { Planned } from './modules.js';
import { writeShards } from './shards.js';
import { siteCodeOf } from './site-code.js';
import { type Stage, replaceBuild } from './stage.js';
import { prepareWorker } from './worker.js';

const TARGETS = ['node', 'worker'] as const;
export type Target = (typeof TARGETS)[number];

export interface BuildOptions extends CompileOptions {
  outDir: string;
  /** `worker` is for workerd, the engine of Cloudflare Workers. By default `node`. */
  target?: Target;
  /** Whether the pages' code goes into shards, which load on demand. By default it does for a large site on Node. */
  split?: boolean;
  onProgress?: (progress: Progress) => void;
}

export interface Progress {
  stage: 'compiling' | 'bundling';
  /** Modules so far. The total grows as fragments are found. */
  done: number;
  total: number;
}

export interface BuildResult {
  diagnostics: Diagnostic[];
  dialect: DialectChoice;
  /** `reused` is the number of modules that the last build left as they should be. */
  counts: { templates: number; assets: number; programs: number; reused?: number };
}

/** Up to these, one file loads quickly enough. */
const [MAX_WHOLE_TEMPLATES, MAX_WHOLE_BYTES] = [500, 4 * 1024 * 1024];
const [ENTRY, BUNDLE, TYPES] = ['site.js', 'index.mjs', 'index.d.mts'];

/** Writes a site's modules, source maps and types, and the bundle `index.mjs`, which needs nothing installed. */
export async function build(root: string, options: BuildOptions): Promise<BuildResult> {
  const { target = 'node', onProgress } = options;
  if (!TARGETS.includes(target)) throw new UsageError(`There is no target "${target}". Use ${TARGETS.join(' or ')}.`);
  if (target === 'worker' && options.split)
    throw new UsageError('A worker cannot load shards, so its build cannot be split.');
  const project = new Project(root, options);
  const contents = contentsOf(project.folder);
  const { files } = contents;
  const isSplit = options.split ?? (target === 'node' && isLarge(contents));

  return replaceBuild(project.folder.realFolders, options.outDir, async (stage) => {
    const { naming, clashes } = nameModules(contents);
    const history = new History(project, contents, isSplit ? stage : undefined, clashes);
    const writer = new ModuleWriter(project, files, naming, stage, history);
    const modules = await writer.writeAll((done, total) => onProgress?.({ stage: 'compiling', done, total }));
    onProgress?.({ stage: 'bundling', done: modules.length, total: modules.length });
    const assets = storeAssets(project.folder, files.filter(isAsset), {
      stage,
      history,
      target,
      // BEE has the class `file`.
      readsAnyFile: modules.some(({ isOpen, language }) => isOpen || language === 'bee'),
    });
    const listed = { ...contents, files: [...files.filter((file) => !isAsset(file)), ...assets.files] };
    const table = isSplit ? writeShards(listed, modules, writer, stage, history) : importedTable(listed, modules);
    const reports = await writeBundle(project, listed, { modules, table, target }, stage, history);
    history.save();

    const counts = {
      templates: files.filter(isSource).length,
      assets: files.filter(isAsset).length,
      programs: files.filter(({ kind }) => kind === 'program').length,
      ...(writer.reused > 0 && { reused: writer.reused }),
    };
    const all = [...contents.reports, ...modules.flatMap((module) => module.reports), ...assets.reports, ...reports];
    return { diagnostics: toDiagnostics(all), dialect: project.dialect, counts };
  });
}

async function writeBundle(
  project: Project,
  contents: Listed,
  { modules, table, target }: { modules: readonly Planned[]; table: Table; target: Target },
  stage: Stage,
  history: History,
): Promise<Contents['reports']> {
  const code = siteCodeOf(project, contents, modules, target === 'node');
  const entry = entryModule(code, table, target);
  // The site's own modules can import anything, so no record tells whether they have changed.
  const isSame = history.hasSameEntry(entry) && Object.keys(code.alias).length === 0;
  if (isSame && stage.keep(ENTRY, TYPES, BUNDLE, `${BUNDLE}.map`)) return code.reports;
  writeFileSync(join(stage.folder, ENTRY), entry);
  writeFileSync(join(stage.folder, TYPES), entryTypes(target));
  const { alias, hasCommonJs } = code;
  await bundle({ folder: stage.folder, entry: ENTRY, output: BUNDLE, target, alias, hasCommonJs }).catch(
    (error: unknown) => {
      throw error instanceof BundleError
        ? new UsageError(`The site cannot be bundled for the target ${target}:\n${error.message}`)
        : error;
    },
  );
  return target === 'worker'
    ? [...code.reports, ...prepareWorker(project, contents.files, modules, stage)]
    : code.reports;
}

/** Names that clash get their numbers here, so that those do not depend on which modules are compiled. */
function nameModules({ files }: Contents): { naming: Naming; clashes: string[] } {
  const naming = distinctNaming();
  const paths = [...files.filter(isSource), ...files.filter(isAsset)].map(({ path }) => path);
  return {
    naming,
    clashes: paths.filter((path) => naming(path).includes('~~')).map((path) => `${path} ${naming(path)}`),
  };
}

function isLarge({ files }: Contents): boolean {
  const sources = files.filter(isSource);
  return sources.length > MAX_WHOLE_TEMPLATES || sources.reduce((sum, { size }) => sum + size, 0) > MAX_WHOLE_BYTES;
}
