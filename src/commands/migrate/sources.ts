import { rmSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { FileTable, RecordedFile } from '../../host/file-table.js';
import { isAsset } from '../../project/files/contents.js';
import type { SiteFile } from '../../runtime/core/files.js';
import type { Report } from '../../runtime/core/problem.js';
import { fromUnicode } from '../../text/bytes.js';
import type { Stored } from '../build/assets.js';
import { siteCodeOf } from '../build/site-code.js';
import { isCarried } from './carried-files.js';
import { formatted } from './format.js';
import type { Forms } from './forms.js';
import { type PageModule, pageModules } from './pages.js';
import type { Plan } from './plan.js';
import { writeAll } from './project-folder.js';
import { siteModule } from './site-module.js';

/** What a project runs on. */
export interface Sources {
  readonly modules: readonly PageModule[];
  readonly table: FileTable;
  /** The paths of the programs that have no URL. */
  readonly commandsOnly: readonly string[];
  readonly reports: readonly Report[];
}

/** Writes `src/pages`, `src/site.ts` and `files.json`, in place of those of an earlier attempt. */
export async function writeSources(
  folder: string,
  plan: Plan,
  forms: Forms,
  { assets, hasRoutes = false }: { assets: Stored; hasRoutes?: boolean },
): Promise<Sources> {
  const { project, contents, codecs, roles, languages } = plan;
  const modules = await pageModules(plan, forms);
  const code = siteCodeOf(project, contents, plan.modules);
  const urls = project.config.basic?.urls?.map((name) => fromUnicode(posix.join('/', name))) ?? [];
  // A project that an earlier release began keeps its URLs.
  const commandsOnly = plan.modules
    .map(({ path }) => path)
    .filter((path) => roles.get(path) === 'job' && !urls.includes(path) && !hasRoutes);
  const hasSsi = languages.some(({ language }) => language === 'ssi');
  const facts = { contents, code, codec: codecs.site, pageClass: forms.pageClass, commandsOnly, hasSsi, hasRoutes };
  const table = tableOf(plan, forms, modules, assets);
  rmSync(join(folder, 'src/pages'), { recursive: true, force: true });
  writeAll(folder, {
    ...Object.fromEntries(modules.map(({ name, text }) => [`src/pages/${name}.ts`, text])),
    'src/site.ts': await formatted(await siteModule(project, facts, folder)),
    'files.json': tableJson(table),
  });
  const reports = [contents, ...plan.modules, assets, code].flatMap((each) => each.reports);
  return { modules, table, commandsOnly, reports };
}

function tableOf(
  { contents, codecs, roles }: Plan,
  forms: Forms,
  modules: readonly PageModule[],
  assets: Stored,
): FileTable {
  const names = new Map<string, RecordedFile['modules']>();
  for (const { path, name, callers } of modules)
    names.set(path, { ...names.get(path), ...Object.fromEntries(callers.map((caller) => [caller, name])) });

  function rowOf(file: SiteFile): RecordedFile {
    // The rules in `site.ts` give these two, so that a change to a rule has its effect.
    const row = { ...file, guard: undefined, charset: undefined };
    const { path } = file;
    const own = names.get(path);
    // Pages can still print the size and time of a template that has not been migrated yet.
    if (!own) return isCarried(file) ? row : { ...row, kind: 'program' };
    const { own: name, ...others } = own;
    const isRegular = name !== undefined && fromUnicode(`/${name}`) === path && Object.keys(others).length === 0;
    const isShared = roles.get(path) === 'shared' || (Object.keys(own).length === 0 && !isAsset(file));
    const { lineEnd } = forms.plain.get(path)?.codec ?? codecs.of(path);
    if (isShared && file.kind === 'script') return { ...row, modules: {} };
    return {
      ...row,
      ...(isShared && { kind: 'program' }),
      ...(lineEnd !== codecs.site.lineEnd && { lineEnd }),
      ...(!isRegular && { modules: own }),
    };
  }

  const files = [...contents.files.filter((file) => !isCarried(file)), ...assets.files];
  return { version: 1, folders: contents.folders, files: files.map(rowOf) };
}

/** A row to a line, which keeps its diffs short. */
function tableJson({ version, folders, files }: FileTable): string {
  const rows = (list: readonly unknown[]): string =>
    `[\n${list.map((row) => `    ${JSON.stringify(row)}`).join(',\n')}\n  ]`;
  return `{\n  "version": ${version},\n  "folders": ${rows(folders)},\n  "files": ${rows(files)}\n}\n`;
}
