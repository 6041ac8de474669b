import type { Report } from '../../runtime/core/problem.js';
import { isDataFile } from '../../runtime/firstclass/objects.js';
import { toUnicode } from '../../text/bytes.js';
import type { Contents } from '../../project/files/contents.js';
import { hooksCode } from '../../project/config/hooks.js';
import { gateCode } from '../../project/htaccess/gate-code.js';
import { fallbackCode } from '../../project/config/platform.js';
import type { Project } from '../../project/project.js';
import type { Planned } from './modules.js';

/** The part of a manifest that a build and a migrated project share: all but the table of files. */
export interface SiteCode {
  readonly imports: readonly (readonly [bindings: string, specifier: string])[];
  /** The name of each field, and its expression. */
  readonly fields: readonly (readonly [name: string, code: string])[];
  /** The specifiers that `imports` use for the site's own modules, and their files. */
  readonly alias: Readonly<Record<string, string>>;
  /** Whether some of the code may `require` a module of Node's. */
  readonly hasCommonJs: boolean;
  readonly reports: readonly Report[];
}

/** A site imports only what it has a use for, so its bundle holds no more. */
export function siteCodeOf(
  project: Project,
  { files, folders }: Contents,
  modules: readonly Planned[],
  hasStore = true,
): SiteCode {
  const { root, config, htaccess, settings, beeModule } = project;
  const routes = modules.some(({ language }) => language === 'bee') ? project.platformRoutes() : undefined;
  const rules = folders.flatMap(([folder]) => {
    const own = htaccess.ownOf(folder);
    return own ? [{ folder, ...own }] : [];
  });
  const { imports, expression: hooks, alias } = hooksCode(root, config.hooks ?? {});
  const fields: [string, string][] = [
    ['settings', JSON.stringify(settings)],
    ['indexNames', JSON.stringify(project.files.indexNames)],
    ['parsed', JSON.stringify(project.files.parsed)],
  ];
  if (routes?.usesPorts || files.some(({ kind }) => kind === 'script')) {
    imports.push(['{ openPorts }', 'ssic/ports']);
    fields.push(['openPorts', 'openPorts']);
  }
  if (project.folder.templateSet && files.some(({ path, isInSet }) => isInSet ?? isDataFile(path))) {
    imports.push(['{ templateSet }', 'ssic/runtime/firstclass']);
    fields.push(['overlay', `templateSet(${JSON.stringify(toUnicode(project.folder.templateSet.folder))})`]);
  }
  if (config.hooks) fields.push(['hooks', hooks]);
  if (rules.length > 0) {
    const gate = gateCode(rules, settings.limits);
    imports.push([`{ ${gate.name} }`, 'ssic/host']);
    fields.push(['gate', gate.expression]);
  }
  if (beeModule) {
    imports.push(['{ extensionsOf }', 'ssic/runtime/bee'], ['* as siteModule', 'site-module']);
    fields.push(['extensions', 'extensionsOf(siteModule)']);
    alias['site-module'] = beeModule.file;
  }
  const fallbacks = routes
    ? fallbackCode(hasStore ? routes : { ...routes, editorPages: false, uploadedFiles: false })
    : [];
  if (fallbacks.length > 0) {
    imports.push([`{ ${fallbacks.map(([name]) => name).join(', ')} }`, 'ssic/runtime/bee']);
    fields.push(['fallbacks', `() => [${fallbacks.map(([, code]) => code).join(', ')}]`]);
  }
  const hasCommonJs = routes?.editorPages === true || Object.keys(alias).length > 0;
  return { imports, fields, alias, hasCommonJs, reports: rules.flatMap(({ reports }) => reports) };
}

export function fieldCode(name: string, code: string): string {
  return code === name ? `  ${name},\n` : `  ${name}: ${code},\n`;
}
