import { constants, copyFileSync, utimesSync, writeFileSync } from 'node:fs';
import { type SiteFile, findPage } from '../../runtime/core/files.js';
import type { Problem, Report } from '../../runtime/core/problem.js';
import { folderOf, nameOf } from '../../text/urls.js';
import type { Diagnostic, RunOptions } from '../../server/api.js';
import { Gate } from '../../server/gate/gate.js';
import { toDiagnostics } from '../../server/reply.js';
import type { DialectChoice } from '../../project/files/detect.js';
import { STRANGER } from '../../project/htaccess/htaccess.js';
import { skippedFile } from '../../project/problems.js';
import { type CompileOptions, Project } from '../../project/project.js';
import { withSeverities } from '../../project/severities.js';
import { distinct, shown } from '../../project/survey/findings.js';
import { describeNeed } from '../../project/survey/needs.js';
import { checkExportFolder, replaceExport } from './export-folder.js';
import { frozenPage, lostOnStaticHost } from './problems.js';
import { type Move, encodeStrictly, redirectFiles } from './redirect-files.js';
import { LinkRewriter, planRenames } from './renaming.js';
import { type Rendering, renderSite } from './rendering.js';
import { Spool } from './spool.js';

export interface ExportOptions extends CompileOptions, Pick<RunOptions, 'now' | 'timeZone' | 'seed' | 'firstClassTag'> {
  outDir: string;
  /** Renames pages to `.html`, rewrites the links to them, and writes redirects. */
  html?: boolean;
  /** With `html`: a page whose new name is taken keeps its old one. */
  keepClashing?: boolean;
  /** Exports fragments too, for a site whose scripts fetch them by names that they compute. */
  keepFragments?: boolean;
  onProgress?: (done: number, total: number) => void;
}

export interface ExportResult {
  /** False if a page failed or two names clash. The folder is then as it was. */
  isWritten: boolean;
  dialect: DialectChoice;
  diagnostics: Diagnostic[];
  counts: { pages: number; assets: number; renamed: number; links: number };
  leftOut: { file: string; reason: 'protected' | 'program' | 'fragment' | 'redirected' }[];
}

type Reason = ExportResult['leftOut'][number]['reason'];

/** Writes what a stranger could get from a site as static files. */
export async function exportSite(root: string, options: ExportOptions): Promise<ExportResult> {
  // Each page runs once, so folding would cost more than it saves.
  const project = new Project(root, { ...options, optimise: false });
  const out = checkExportFolder(project.folder.realFolders, options.outDir);
  const spool = new Spool();
  try {
    return await writeExport(await renderSite(project, options, spool), out, options);
  } finally {
    spool.close();
  }
}

async function writeExport(site: Rendering, out: string, options: ExportOptions): Promise<ExportResult> {
  const { project, pages } = site;
  const { files, leftOut, moves } = choose(site, options.keepFragments ?? false);
  const plan = options.html ? planRenames(files) : { renames: new Map<string, string>(), clashes: [] };
  const { renames } = plan;
  const reports = [
    ...(options.keepClashing ? [] : plan.clashes),
    ...warningsFor(site, files, renames, options.html ?? false),
  ];
  const note = (path: string, problem: Problem): void => void reports.push({ ...problem, path, place: '1:1' });
  const rewriter = new LinkRewriter(
    renames,
    files.map(({ path }) => path),
    project.settings.address?.host,
  );
  const isWritten =
    !reports.some(({ severity }) => severity === 'error') &&
    files.every((file) => (pages.get(file.path)?.status ?? 200) < 500);
  const counts = { pages: 0, assets: 0, renamed: renames.size, links: 0 };

  function writeOne(file: SiteFile, target: Buffer): void {
    const body = pages.get(file.path)?.body();
    if (renames.size > 0 && LinkRewriter.reads(file)) {
      const text = body ? body.toString('latin1') : project.folder.textOf(file.path);
      writeFileSync(target, rewriter.rewrite(file, text), { encoding: 'latin1', flag: 'wx' });
    } else if (body) writeFileSync(target, body, { flag: 'wx' });
    else copyFileSync(project.folder.locationOf(file.path), target, constants.COPYFILE_EXCL);
    // A page changes with its fragments, so its own time would hide that from a tool that uploads by time.
    if (!body && !(renames.size > 0 && LinkRewriter.reads(file))) utimesSync(target, file.modified, file.modified);
    counts[body ? 'pages' : 'assets']++;
  }

  if (isWritten) {
    await replaceExport(out, (place) => {
      for (const file of files) {
        const status = pages.get(file.path)?.status ?? 200;
        try {
          if (status === 200) writeOne(file, place(renames.get(file.path) ?? file.path));
          else note(file.path, skippedFile(`it answers with the status ${status}`));
        } catch (error) {
          if ((error as NodeJS.ErrnoException).code !== 'EACCES') throw error;
          note(file.path, skippedFile('it cannot be read (EACCES)'));
        }
      }
      for (const [from, to] of renames) moves.set(from, { from, to: encodeStrictly(to), status: 301 });
      for (const [path, text] of options.html ? redirectFiles([...moves.values()]) : []) {
        if (!files.some((file) => file.path === path)) writeFileSync(place(path), text, 'latin1');
        else
          note(
            path,
            lostOnStaticHost(
              'The site has this file already, so no redirects are written to it.',
              'Add them from one of the other two.',
            ),
          );
      }
    });
  }
  counts.links = rewriter.count;
  const diagnostics = withSeverities(distinct([...site.diagnostics, ...toDiagnostics(reports)]), project.config);
  return { isWritten, dialect: project.dialect, diagnostics, counts, leftOut };
}

/** Each file is asked for at the gate, as by a stranger, so that no kind of rule is missed. */
function choose(
  site: Rendering,
  keepsFragments: boolean,
): { files: SiteFile[]; leftOut: ExportResult['leftOut']; moves: Map<string, Move> } {
  const { files: listing, htaccess, settings } = site.project;
  const gate = new Gate(htaccess.rulesAt, () => false);
  const moves = new Map<string, Move>();

  function reasonAtGate(path: string): Reason | undefined {
    const { scheme = 'http', host = 'localhost' } = settings.address ?? {};
    const visit = { ...STRANGER, scheme, headers: { host }, target: encodeStrictly(path), path };
    const outcome = gate.admit(visit, { files: listing, documentRoot: settings.documentRoot });
    if (!('status' in outcome)) return undefined;
    const { location } = outcome.headers;
    if (location === undefined) return outcome.status === 410 ? 'redirected' : 'protected';
    // A redirect to the same path only corrects the scheme or the host.
    if (URL.canParse(location) && new URL(location).pathname === new URL(visit.target, location).pathname)
      return undefined;
    moves.set(path, { from: path, to: location, status: outcome.status });
    return 'redirected';
  }

  const [files, leftOut] = [[] as SiteFile[], [] as ExportResult['leftOut']];
  for (const file of site.files) {
    const { path, kind, guard } = file;
    const isCode = kind === 'program' || kind === 'private' || kind === 'library';
    const isFragment = site.fragments.has(path) && !keepsFragments;
    const reason = guard ? 'protected' : isCode ? 'program' : isFragment ? 'fragment' : reasonAtGate(path);
    if (reason) leftOut.push({ file: shown(path), reason });
    else files.push(file);
  }
  for (const { from } of [...site.rules.values()].flatMap(({ redirects }) => redirects))
    if (typeof from === 'string' && !listing.find(from)) reasonAtGate(from);
  return { files, leftOut, moves };
}

function warningsFor(
  site: Rendering,
  files: readonly SiteFile[],
  renames: ReadonlyMap<string, string>,
  isRenaming: boolean,
): Report[] {
  const reports: Report[] = [];
  const note = (path: string, problem: Problem): void => void reports.push({ ...problem, path, place: '1:1' });
  const paths = new Set(files.map(({ path }) => path));
  const oddIndexes: string[] = [];
  for (const { path } of files) {
    const needs = site.pages.get(path)?.needs ?? [];
    if (needs.length > 0) note(path, frozenPage(needs.map(describeNeed).join(' and ')));
    const folder = folderOf(path);
    if (findPage(site.project.files, folder)?.path !== path || nameOf(renames.get(path) ?? path) === 'index.html')
      continue;
    if (!paths.has(`${folder}index.html`)) oddIndexes.push(path);
    else
      note(
        path,
        lostOnStaticHost(
          'This page answered for its folder, but a static host will send the index.html beside it.',
          'Remove the one that is out of date.',
        ),
      );
  }
  if (oddIndexes[0] !== undefined) {
    const what = `Most static hosts take only index.html for a folder. Index files with another name, like this one: ${oddIndexes.length}.`;
    note(
      oddIndexes[0],
      lostOnStaticHost(
        what,
        isRenaming ? 'Tell the host their names.' : 'Tell the host their names, or export with --html.',
      ),
    );
  }
  for (const [folder, { rewriting, redirects }] of site.rules) {
    const inherited = folder === '/' ? 0 : (site.project.htaccess.rulesAt(folder.slice(0, -1))?.redirects.length ?? 0);
    if (rewriting?.folder !== folder && redirects.length === inherited) continue;
    const hint = isRenaming
      ? 'Those of single paths are in the files of redirects. Give the host the others.'
      : 'Give them to the host, or export with --html.';
    note(
      `${folder}.htaccess`,
      lostOnStaticHost('A static host does not apply the redirects and rewrites of this file.', hint),
    );
  }
  return reports;
}
