import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { DIALECTS } from '../../../frontends/index.js';
import { contentsOf, isSource } from '../../../project/files/contents.js';
import type { DialectChoice } from '../../../project/files/detect.js';
import { shown } from '../../../project/survey/findings.js';
import { UsageError } from '../../../project/usage-error.js';
import type { Diagnostic } from '../../../server/api.js';
import { toUnicode } from '../../../text/bytes.js';
import { nameOf } from '../../../text/urls.js';
import { type ExportSettings, checkChoices, diagnosticsOf, isWritable, withPlan } from '../../export/export-site.js';
import type { Plan } from '../../export/plan.js';
import { type Edit, LinkRewriter } from '../../export/renaming.js';
import type { Rendering } from '../../export/rendering.js';
import { extensionOf } from '../../export/selection.js';
import { ProjectFolder, writeAll } from '../project-folder.js';
import { Charsets } from './charsets.js';
import type { Source } from './conversion.js';
import { HTML_EXTENSIONS, Inventory, LIQUID, isTakenByEleventy } from './inventory.js';
import { ObservedProject } from './observed-project.js';
import { type Build, configModule, fixedFiles } from './scaffold.js';
import { type Sources, writeSources } from './sources.js';
import { mostCommon } from './tally.js';
import { todoList } from './todo.js';

export interface EleventyOptions extends Omit<ExportSettings, 'optimise'> {
  outDir: string;
  onProgress?: (done: number, total: number) => void;
}

export interface EleventyResult {
  /** False if a page failed or two names clash. The folder is then as it was. */
  isWritten: boolean;
  dialect: DialectChoice;
  diagnostics: Diagnostic[];
  /** `assembled` are the pages that had a directive, and `withLayout` is a part of those. `tasks` are the items of TODO.md. */
  counts: { pages: number; assembled: number; withLayout: number; layouts: number; fragments: number; tasks: number };
  /** The pages whose Liquid gave other bytes, and which the project has as finished HTML. */
  flattened: string[];
  /** Edited files that this run would have changed. Each has the new text beside it, as `NAME.new`. */
  conflicts: string[];
}

const CONFIG = 'eleventy.config.js';

/** Writes a static SSI site as an Eleventy project that builds to the bytes of its export. */
export async function migrateToEleventy(root: string, options: EleventyOptions): Promise<EleventyResult> {
  checkChoices(options);
  const project = new ObservedProject(root, options);
  refuseOtherLanguages(project, options.outDir);
  const output = new ProjectFolder(project.folder.realFolders, options.outDir);
  if (output.folders.length > 0 && !output.has(CONFIG))
    throw new UsageError(`${options.outDir} holds a TypeScript project. Choose another folder.`);

  // The clock stands still, so that a page which prints the time can be proven.
  const now = options.now ?? new Date(Math.floor(Date.now() / 1000) * 1000);
  return withPlan(project, { ...options, now }, async (plan, site) => {
    const diagnostics = diagnosticsOf(plan, site);
    const counts = { pages: 0, assembled: 0, withLayout: 0, layouts: 0, fragments: 0, tasks: 0 };
    const result: EleventyResult = {
      isWritten: isWritable(plan, site),
      dialect: project.dialect,
      diagnostics,
      counts,
      flattened: [],
      conflicts: [],
    };
    if (!result.isWritten) return result;
    const source = sourceOf(project, plan, site, options);
    const { inventory } = source;

    result.conflicts = await output.update(['/'], async (stage) => {
      const name = basename(resolve(options.outDir));
      writeAll(stage, fixedFiles(name, false));
      copyFiles(stage, source, now);
      const sources = await writeSources(stage, source, {
        now,
        isPinned: options.now !== undefined,
        timeZone: options.timeZone ?? project.settings.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone,
        newExtensions: Object.fromEntries(plan.selection.endings),
      });
      const todo = todoList(sources, site, plan.selection.leftOut, inventory.unnamed, diagnostics);
      writeAll(stage, {
        ...fixedFiles(name, sources.layouts > 0),
        [CONFIG]: configModule(buildOf(inventory, sources)),
        'TODO.md': todo.text,
      });
      const { withLayout, layouts, templates, flattened } = sources;
      const isAssembled = (path: string): boolean => site.pages.has(path) && project.hasDirectives(path);
      result.counts = {
        pages: inventory.pages.size,
        assembled: [...inventory.pages.keys()].filter(isAssembled).length,
        withLayout: withLayout.filter(({ original }) => isAssembled(original)).length,
        layouts,
        fragments: templates.size - inventory.pages.size,
        tasks: todo.count,
      };
      result.flattened = flattened.map(({ original }) => shown(original));
    });
    return result;
  });
}

function refuseOtherLanguages(project: ObservedProject, outDir: string): void {
  const other = contentsOf(project.folder).files.find((file) => isSource(file) && project.isForeign(file.path, 'ssi'));
  if (!other && DIALECTS[project.dialect.name].language === 'ssi') return;
  const what = other
    ? `${shown(other.path)} is a BEE or BASIC file, which needs`
    : 'This site is in BEE or BASIC, which need';
  throw new UsageError(
    `${what} a server, and Eleventy builds only static SSI pages. Use: ssic migrate ${project.root} -o ${outDir} --to typescript`,
  );
}

function sourceOf(project: ObservedProject, plan: Plan, site: Rendering, { utf8 = false }: EleventyOptions): Source {
  const inventory = new Inventory(plan, site);
  const editsIn = (path: string): Edit[] => {
    const file = inventory.pages.get(path)?.file.source;
    if (!file || plan.selection.moves.size === 0 || !LinkRewriter.reads(file)) return [];
    return plan.contents.links.editsIn(file, site.pages.get(path)?.body().toString('latin1') ?? '');
  };
  const fragments = new Set(
    plan.selection.leftOut.filter(({ reason }) => reason === 'fragment').map(({ file }) => file),
  );
  return {
    project,
    inventory,
    evidence: project.evidenceOf(new Set(inventory.pages.keys()), editsIn),
    charsets: new Charsets(project, inventory.pages, site, utf8),
    fragments: [...site.fragments].filter((path) => fragments.has(shown(path))),
  };
}

/** The site's other files, and the golden ones. */
function copyFiles(stage: string, { project, inventory }: Source, now: Date): void {
  const place = (folder: string, path: string): string => {
    const file = join(stage, folder, toUnicode(path));
    mkdirSync(dirname(file), { recursive: true });
    return file;
  };
  for (const { path, source, body } of inventory.assets) {
    if (body) writeFileSync(place('src', path), body());
    else if (source) copyFileSync(project.folder.locationOf(source.path), place('src', path));
  }
  for (const { file, bytes } of inventory.pages.values()) writeFileSync(place('golden/pages', file.path), bytes());
  const otherFiles = [...inventory.assets.map(({ path }) => path), ...inventory.copies.keys()].map(shown).sort();
  writeAll(stage, { 'golden/golden.json': `${JSON.stringify({ version: 1, now, otherFiles }, undefined, 2)}\n` });
}

function buildOf(inventory: Inventory, { templates, derived, encodes }: Sources): Build {
  const paths = Array.from(templates.values(), ({ path }) => path);
  const published = new Set(inventory.assets.map(({ path }) => extensionOf(path)));
  const hidden = [...templates.values()]
    .filter(({ page, path }) => !page && !isTakenByEleventy(path))
    .map(({ path }) => path);
  const copied = inventory.copiedIndex();
  const [name = copied] = copied
    ? []
    : mostCommon(
        Array.from(inventory.pages.values(), ({ file }) => nameOf(file.path)).filter(
          (each) => /^(index|default)\./i.test(each) && each !== 'index.html',
        ),
      );
  const copies = [...inventory.copies].filter(
    ([copy, path]) => copy !== path.replace(/[^/]*$/, 'index.html') || nameOf(path) !== copied,
  );
  return {
    formats: [...HTML_EXTENSIONS, LIQUID]
      .filter((each) => each === '.html' || each === LIQUID || paths.some((path) => path.endsWith(each)))
      .map((each) => each.slice(1)),
    unpublished: [
      ...new Set(
        hidden.map((path) =>
          /^\.(inc|ssi)$/.test(extensionOf(path)) && !published.has(extensionOf(path))
            ? extensionOf(path)
            : toUnicode(path),
        ),
      ),
    ],
    derived,
    encodes,
    copies: Object.fromEntries(copies.map((pair) => pair.map(shown))) as Build['copies'],
    index: name === undefined ? undefined : { name: toUnicode(name), isPublished: copied !== undefined },
    hasNodeModules: paths.some((path) => path.includes('/node_modules/')),
  };
}
