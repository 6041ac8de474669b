import type { Report } from '../runtime/problem.js';
import { hooksCode } from './hooks.js';
import { gateCode } from './htaccess/gate-code.js';
import type { Project } from './project.js';

/** What a bundle's entry needs for a site's .htaccess rules and hooks. It is empty for a site with neither. */
export interface ServingCode {
  readonly imports: readonly string[];
  /** Lines of the manifest. */
  readonly fields: readonly string[];
  /** The specifiers that `imports` use for the site's own modules, and their files. */
  readonly alias: Readonly<Record<string, string>>;
  readonly reports: readonly Report[];
}

export function servingCode({ root, config, htaccess, settings }: Project, folders: readonly string[]): ServingCode {
  const own = folders.flatMap((folder) => {
    const found = htaccess.ownOf(folder);
    return found ? [{ folder, ...found }] : [];
  });
  const { imports, expression, alias } = hooksCode(root, config.hooks ?? {});
  const fields = config.hooks ? [`  hooks: ${expression},\n`] : [];
  if (own.length > 0) {
    const gate = gateCode(own, settings.limits);
    imports.push(`import { ${gate.name} } from 'ssic/host';\n`);
    fields.push(`  gate: ${gate.expression},\n`);
  }
  return { imports, fields, alias, reports: own.flatMap(({ reports }) => reports) };
}
