import { readFileSync } from 'node:fs';
import { quoted } from '../backend/literals.js';
import { Names } from '../backend/names.js';
import type { BuiltFile, Manifest } from '../host/built-site.js';
import type { Written } from './modules.js';
import { type PlatformRoutes, fallbackCode } from './platform.js';
import type { ServingCode } from './serving-code.js';

/** The bundle's entry: a table of the site's files, and the two exports. */
export function entryModule(
  { files, ...rest }: Manifest,
  modules: readonly Written[],
  hasModule: boolean,
  routes: PlatformRoutes,
  serving: ServingCode,
): string {
  const names = new Names();
  const imports = [...serving.imports];
  const templates = new Map<string, string[]>();
  for (const { path, name, foreignTo = 'own' } of modules) {
    const identifier = names.of(name, `run ${name.replace(/\.js$/, '')}`);
    imports.push(`import ${identifier} from './modules/${name}';\n`);
    templates.set(path, [...(templates.get(path) ?? []), `${foreignTo}: ${identifier}`]);
  }
  const row = (file: BuiltFile): string => {
    const { path, kind, type, size, modified, base64, stored, charset, realPath, guard } = file;
    const fields = [
      `path: ${quoted(path)}, kind: '${kind}', type: ${quoted(type)}, size: ${size}, modified: ${modified}`,
    ];
    for (const [key, value] of Object.entries({ charset, realPath, guard }))
      if (value !== undefined) fields.push(`${key}: ${quoted(value)}`);
    if (templates.has(path)) fields.push(`templates: { ${templates.get(path)?.join(', ')} }`);
    if (base64 !== undefined) fields.push(`base64: '${base64}'`);
    if (stored !== undefined) fields.push(`stored: '${stored}'`);
    return `    { ${fields.join(', ')} },\n`;
  };
  const others = Object.entries(rest).map(([key, value]) => `  ${key}: ${JSON.stringify(value)},\n`);
  if (routes.usesPorts || files.some(({ kind }) => kind === 'script')) {
    imports.push("import { openPorts } from 'ssic/ports';\n");
    others.push('  openPorts,\n');
  }
  others.push(...serving.fields);
  if (hasModule) {
    imports.push("import { extensionsOf } from 'ssic/runtime/bee';\n", "import * as siteModule from 'site-module';\n");
    others.push('  extensions: extensionsOf(siteModule),\n');
  }
  const fallbacks = fallbackCode(routes);
  if (fallbacks.length > 0) {
    imports.push(`import { ${fallbacks.map(([name]) => name).join(', ')} } from 'ssic/runtime/bee';\n`);
    others.push(`  fallbacks: () => [${fallbacks.map(([, code]) => code).join(', ')}],\n`);
  }
  return `// Compiled by ssic. This is the entry of the bundle index.mjs.
import { createBuiltSite } from 'ssic/host';
${imports.join('')}
const manifest = {
${others.join('')}  files: [
${files.map(row).join('')}  ],
};

export function createSite(options) {
  return createBuiltSite(manifest, import.meta.url, options);
}

let site;

export default { fetch: (request) => (site ??= createSite()).fetch(request) };
`;
}

/** The types of the entry, as TypeScript that imports nothing. */
export function entryTypes(): string {
  // The tests run this file from the sources, where there is no declaration file yet.
  const api = readFileSync(
    new URL(`../server/api${import.meta.url.endsWith('.ts') ? '.ts' : '.d.ts'}`, import.meta.url),
    'utf8',
  );
  return `${api}
export declare function createSite(options?: RunOptions): Site;
declare const handler: { fetch(request: Request): Promise<Response> };
export default handler;
`;
}
