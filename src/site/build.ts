import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { bundle } from '../backend/bundle.js';
import { sourceMapOf } from '../backend/code.js';
import { declareModule, declareSource } from '../backend/declarations.js';
import { moduleName, safeName } from '../backend/paths.js';
import type { SiteFile, Stat } from '../runtime/files.js';
import type { Report } from '../runtime/problem.js';
import type { Diagnostic } from '../server/api.js';
import { toDiagnostics } from '../server/reply.js';
import { storeAssets } from './assets.js';
import { emitChecked } from './compile.js';
import type { DialectChoice } from './detect.js';
import { entryModule, entryTypes } from './manifest.js';
import { replaceBuild } from './output-folder.js';
import { skippedFile } from './problems.js';
import { type CompileOptions, Project, type Role } from './project.js';

export interface BuildOptions extends CompileOptions {
  outDir: string;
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
  counts: { templates: number; assets: number; programs: number };
}

/** How many modules are compiled before timers, such as a spinner's, get a turn. */
const BATCH = 25;

/** Writes a site's modules, source maps and types, and the bundle `index.mjs`, which needs nothing installed. */
export async function build(root: string, options: BuildOptions): Promise<BuildResult> {
  const project = new Project(root, options);
  const reports: Report[] = [];
  const skip = (path: string, reason: string): void =>
    void reports.push({ ...skippedFile(reason), path, place: '1:1' });
  const files: SiteFile[] = [];
  const folders: [string, Stat][] = [];
  for (const entry of project.folder.walk()) {
    if (entry.kind === 'file') files.push(entry.file);
    else if (entry.kind === 'folder') folders.push([entry.path, entry.stat]);
    else skip(entry.path, entry.reason);
  }
  const ofKind = (...kinds: SiteFile['kind'][]): SiteFile[] => files.filter(({ kind }) => kinds.includes(kind));
  const [templates, assets, programs] = [ofKind('template'), ofKind('static', 'private'), ofKind('program')];

  await replaceBuild(root, options.outDir, async (stage) => {
    const modules = await writeModules(project, templates, join(stage, 'modules'), options.onProgress);
    for (const own of modules.values()) for (const report of own) reports.push(report);
    options.onProgress?.({ stage: 'bundling', done: modules.size, total: modules.size });
    const stored = storeAssets(project.folder, assets, stage, skip);
    const manifest = {
      settings: project.settings,
      indexNames: project.files.indexNames,
      parsed: project.files.parsed,
      folders,
      files: [...templates, ...programs, ...stored],
    };
    writeFileSync(join(stage, 'site.js'), entryModule(manifest, new Set(modules.keys())));
    writeFileSync(join(stage, 'index.d.mts'), declareSource(entryTypes()));
    await bundle({ folder: stage, entry: 'site.js', output: 'index.mjs' });
  });
  const counts = { templates: templates.length, assets: assets.length, programs: programs.length };
  return { diagnostics: toDiagnostics(reports), dialect: project.dialect, counts };
}

/**
 * Each file gets one module. It is compiled as a page until something turns out to include it, and then again as a
 * fragment. Returns what was found in each.
 */
async function writeModules(
  project: Project,
  templates: readonly SiteFile[],
  folder: string,
  onProgress: BuildOptions['onProgress'],
): Promise<Map<string, readonly Report[]>> {
  const reports = new Map<string, readonly Report[]>();
  const fragments = new Set<string>();
  const paths = new Set(templates.map(({ path }) => path));
  let isOpen = false;
  let compiled = 0;

  async function write(path: string, role: Role): Promise<void> {
    const result = project.compile(path, role, emitChecked);
    const name = moduleName(path);
    const toRoot = posix.relative(posix.dirname(`/${name}`), '/');
    const map = sourceMapOf(result.output.code, posix.basename(name), (source) =>
      posix.join(toRoot, safeName(source.path)),
    );
    const file = join(folder, name);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `${result.output.text}//# sourceMappingURL=${encodeURIComponent(posix.basename(name))}.map\n`);
    writeFileSync(`${file}.map`, JSON.stringify(map));
    writeFileSync(file.replace(/\.js$/, '.d.ts'), declareModule(result.module));

    reports.set(path, result.reports);
    // An include whose path is computed can reach any template.
    for (const included of result.isOpen && !isOpen ? [...result.includes, ...paths] : result.includes) {
      fragments.add(included);
      paths.add(included);
    }
    isOpen ||= result.isOpen;
    onProgress?.({ stage: 'compiling', done: reports.size, total: paths.size });
    if (++compiled % BATCH === 0) await setImmediate();
  }

  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }\n');
  for (const { path } of templates) if (!fragments.has(path)) await write(path, 'page');
  // A set's iterator also visits what is added on the way.
  for (const path of fragments) await write(path, 'fragment');
  return reports;
}
