import { constants, copyFileSync, utimesSync, writeFileSync } from 'node:fs';
import type { Report } from '../../runtime/core/problem.js';
import type { Diagnostic, RunOptions } from '../../server/api.js';
import { toDiagnostics } from '../../server/reply.js';
import type { DialectChoice } from '../../project/files/detect.js';
import { skipped } from '../../project/files/contents.js';
import { type CompileOptions, Project } from '../../project/project.js';
import { withSeverities } from '../../project/severities.js';
import { distinct, shown } from '../../project/survey/findings.js';
import { UsageError } from '../../project/usage-error.js';
import type { ExportedFile } from './contents.js';
import { checkExportFolder, replaceExport } from './export-folder.js';
import { HOST_NAMES } from './hosts/names.js';
import { type Plan, type PlanOptions, planExport } from './plan.js';
import { type Rendering, renderSite } from './rendering.js';
import type { LeftOut } from './selection.js';
import { Spool } from './spool.js';

/** All that decides what an export holds. */
export interface ExportSettings extends CompileOptions, PlanOptions, Pick<RunOptions, 'now' | 'timeZone' | 'seed'> {}

export interface ExportOptions extends ExportSettings, Pick<RunOptions, 'firstClassTag'> {
  outDir: string;
  /** A data folder. Pages get a scratch copy of it, in place of an empty one. */
  data?: string;
  onProgress?: (done: number, total: number) => void;
}

export interface ExportResult {
  /** False if a page failed or two names clash. The folder is then as it was. */
  isWritten: boolean;
  dialect: DialectChoice;
  diagnostics: Diagnostic[];
  counts: { pages: number; assets: number; renamed: number; links: number };
  leftOut: LeftOut[];
  /** The exported pages in which a directive failed, and which hold the old server's error text there. */
  withErrorText: string[];
}

/** Writes what a stranger could get from a site as static files. */
export async function exportSite(root: string, options: ExportOptions): Promise<ExportResult> {
  const project = projectFor(root, options);
  const out = checkExportFolder(project.folder.realFolders, options.outDir);
  return withPlan(project, options, (plan, site) => writeExport(plan, site, out, options));
}

export function projectFor(root: string, settings: ExportSettings): Project {
  checkChoices(settings);
  // Each page runs once, so folding would cost more than it saves.
  return new Project(root, { ...settings, optimise: false });
}

export function checkChoices({ host, prefer }: PlanOptions): void {
  if (host !== undefined && !HOST_NAMES.includes(host))
    throw new UsageError(`There is no host "${host}". Use one of ${HOST_NAMES.join(', ')}.`);
  if (prefer !== undefined && prefer !== 'shtml' && prefer !== 'html')
    throw new UsageError(`"prefer" must be shtml or html, and not ${String(prefer)}.`);
}

/** Runs each page and plans the export. The pages' bytes last as long as `use` does. */
export async function withPlan<Result>(
  project: Project,
  options: Omit<ExportOptions, 'outDir'>,
  use: (plan: Plan, site: Rendering) => Promise<Result>,
): Promise<Result> {
  const spool = new Spool();
  try {
    const site = await renderSite(project, options, spool);
    return await use(planExport(site, options), site);
  } finally {
    spool.close();
  }
}

/** Whether no page failed, and no two names clash. */
export function isWritable({ reports, selection }: Plan, { pages }: Rendering): boolean {
  return (
    reports.every(({ severity }) => severity !== 'error') &&
    selection.files.every(({ path }) => (pages.get(path)?.status ?? 200) < 500)
  );
}

/** Those of the site's templates and of the plan. What is wrong in an excluded file does not matter. */
export function diagnosticsOf(plan: Plan, site: Rendering, more: readonly Report[] = []): Diagnostic[] {
  const excluded = new Set(
    plan.selection.leftOut.filter(({ reason }) => reason === 'excluded').map(({ file }) => file),
  );
  const own = site.diagnostics.filter(({ file }) => !excluded.has(file));
  return withSeverities(distinct([...own, ...toDiagnostics([...plan.reports, ...more])]), site.project.config);
}

async function writeExport(plan: Plan, site: Rendering, out: string, options: ExportOptions): Promise<ExportResult> {
  const { project, pages } = site;
  const { selection } = plan;
  const isWritten = isWritable(plan, site);
  const reports: Report[] = [];
  const written = new Set<string>();

  function writeOne({ source, body }: ExportedFile, target: Buffer): void {
    // A page changes with its fragments, so its own time would hide that from a tool that uploads by time.
    if (body) writeFileSync(target, body(), { flag: 'wx' });
    else if (source) {
      copyFileSync(project.folder.locationOf(source.path), target, constants.COPYFILE_EXCL);
      utimesSync(target, source.modified, source.modified);
    }
    if (source) written.add(source.path);
  }

  if (isWritten) {
    await replaceExport(
      out,
      (place) => {
        for (const file of plan.files) {
          const path = file.source?.path ?? file.path;
          const status = pages.get(path)?.status ?? 200;
          try {
            if (status === 200 || !file.source) writeOne(file, place(file.path));
            else reports.push(skipped(path, `it answers with the status ${status}`));
          } catch (error) {
            if ((error as NodeJS.ErrnoException).code !== 'EACCES') throw error;
            reports.push(skipped(path, 'it cannot be read (EACCES)'));
          }
        }
      },
      options,
    );
  }
  const writtenPages = [...written].filter((path) => pages.has(path));
  return {
    isWritten,
    dialect: project.dialect,
    diagnostics: diagnosticsOf(plan, site, reports),
    counts: {
      pages: writtenPages.length,
      assets: written.size - writtenPages.length,
      renamed: selection.renames.size,
      links: plan.contents.links.count,
    },
    leftOut: selection.leftOut,
    withErrorText: writtenPages.filter((path) => pages.get(path)?.hasFault).map(shown),
  };
}
