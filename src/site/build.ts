import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundle } from '../backend/bundle.js';
import { declareSource } from '../backend/declarations.js';
import type { SiteFile, Stat } from '../runtime/files.js';
import type { Report } from '../runtime/problem.js';
import type { Diagnostic } from '../server/api.js';
import { toDiagnostics } from '../server/reply.js';
import { storeAssets } from './assets.js';
import type { DialectChoice } from './detect.js';
import { entryModule, entryTypes } from './manifest.js';
import { writeModules } from './modules.js';
import { replaceBuild } from './output-folder.js';
import { skippedFile } from './problems.js';
import { type CompileOptions, Project } from './project.js';
import { servingCode } from './serving-code.js';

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

const STEPS = { replaceBuild, writeModules, storeAssets, bundle };

/** The parts of a build that a migration does in its own way. */
export type BuildSteps = typeof STEPS;

/** Writes a site's modules, source maps and types, and the bundle `index.mjs`, which needs nothing installed. */
export function build(root: string, options: BuildOptions): Promise<BuildResult> {
  return buildWith(root, options, STEPS);
}

export async function buildWith(
  root: string,
  options: BuildOptions,
  { replaceBuild, writeModules, storeAssets, bundle }: BuildSteps,
): Promise<BuildResult> {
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
  const [templates, assets, programs] = [
    ofKind('template', 'script', 'library'),
    ofKind('static', 'private'),
    ofKind('program'),
  ];

  await replaceBuild(project.folder.realFolders, options.outDir, async (stage) => {
    const modules = await writeModules(project, files, join(stage, 'modules'), (done, total) =>
      options.onProgress?.({ stage: 'compiling', done, total }),
    );
    for (const module of modules) for (const report of module.reports) reports.push(report);
    options.onProgress?.({ stage: 'bundling', done: modules.length, total: modules.length });
    const stored = storeAssets(project.folder, assets, stage, skip);
    const routes = project.platformRoutes();
    const manifest = {
      settings: project.settings,
      indexNames: project.files.indexNames,
      parsed: project.files.parsed,
      folders,
      files: [...templates, ...programs, ...stored],
    };
    const serving = servingCode(
      project,
      folders.map(([path]) => path),
    );
    reports.push(...serving.reports);
    writeFileSync(
      join(stage, 'site.js'),
      entryModule(manifest, modules, project.beeModule !== undefined, routes, serving),
    );
    writeFileSync(join(stage, 'index.d.mts'), declareSource(entryTypes()));
    await bundle({
      folder: stage,
      entry: 'site.js',
      output: 'index.mjs',
      hasCommonJs: project.beeModule !== undefined || routes.editorPages || Object.keys(serving.alias).length > 0,
      alias: { ...serving.alias, ...(project.beeModule && { 'site-module': project.beeModule.file }) },
    });
  });
  const counts = { templates: templates.length, assets: assets.length, programs: programs.length };
  return { diagnostics: toDiagnostics(reports), dialect: project.dialect, counts };
}
