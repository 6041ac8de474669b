import { readFileSync } from 'node:fs';
import { declareSource } from '../../backend/declarations.js';
import { quoted } from '../../backend/literals.js';
import { Names } from '../../backend/names.js';
import type { BuiltFile } from '../../host/manifest.js';
import type { Contents } from '../../project/files/contents.js';
import type { Target } from './build.js';
import type { Planned } from './modules.js';
import { type SiteCode, fieldCode } from './site-code.js';

/** A site's contents as a build has stored them. */
export interface Listed extends Contents {
  readonly files: readonly BuiltFile[];
}

/** How a manifest comes by the site's files and folders, and their code. */
export interface Table {
  readonly imports: readonly string[];
  readonly field: string;
}

/** What each host's entry starts and ends with, and the types of that. */
const HOSTS: Readonly<Record<Target, { head: string; tail: string; types: string }>> = {
  node: {
    head: "import { createBuiltSite } from 'ssic/host';",
    tail: `export function createSite(options) {
  return createBuiltSite(manifest, import.meta.url, options);
}

let site;

export default { fetch: (request) => (site ??= createSite()).fetch(request) };`,
    types: `export declare function createSite(options?: RunOptions): Site;
declare const handler: { fetch(request: Request): Promise<Response> };`,
  },
  worker: {
    head: "import { createWorkerSite, handlerOf } from 'ssic/host';",
    tail: `export function createSite(options) {
  return createWorkerSite(manifest, options);
}

export default handlerOf(createSite);`,
    types: `export interface Assets { fetch(url: string): Promise<Response> }
export declare function createSite(options?: RunOptions & { assets?: Assets }): Site;
declare const handler: { fetch(request: Request, env?: { ASSETS?: Assets }): Promise<Response> };`,
  },
};

/** They are the same for every site, and the TypeScript compiler takes as long as a small build. */
const declared: Partial<Record<Target, string>> = {};

/** The bundle's entry: the site's manifest, and the two exports. */
export function entryModule({ imports, fields }: SiteCode, table: Table, target: Target): string {
  const { head, tail } = HOSTS[target];
  return `// Compiled by ssic. This is the entry of the bundle index.mjs.
${head}
${imports.map(([bindings, specifier]) => `import ${bindings} from '${specifier}';\n`).join('')}${table.imports.join('')}
const manifest = {
${fields.map(([name, code]) => fieldCode(name, code)).join('')}${table.field}};

${tail}
`;
}

/** The table of a build that is one file. It imports each module. */
export function importedTable({ files, folders }: Listed, modules: readonly Planned[]): Table {
  const names = new Names();
  const templates = new Map<string, string[]>();
  const imports = modules.map(({ path, name, foreignTo = 'own' }) => {
    const identifier = names.of(name, `run ${name.replace(/\.js$/, '')}`);
    templates.set(path, [...(templates.get(path) ?? []), `${foreignTo}: ${identifier}`]);
    return `import ${identifier} from './modules/${name}';\n`;
  });
  const row = (file: BuiltFile): string => {
    const {
      path,
      kind,
      type,
      size,
      modified,
      base64,
      stored,
      charset,
      encoding,
      language,
      dated,
      stem,
      realPath,
      guard,
    } = file;
    const fields = [
      `path: ${quoted(path)}, kind: '${kind}', type: ${quoted(type)}, size: ${size}, modified: ${modified}`,
    ];
    for (const [key, value] of Object.entries({ charset, encoding, language, dated, stem, realPath, guard }))
      if (value !== undefined) fields.push(`${key}: ${quoted(value)}`);
    if (templates.has(path)) fields.push(`templates: { ${templates.get(path)?.join(', ')} }`);
    if (base64 !== undefined) fields.push(`base64: '${base64}'`);
    if (stored !== undefined) fields.push(`stored: '${stored}'`);
    return `    { ${fields.join(', ')} },\n`;
  };
  return {
    imports,
    field: `${fieldCode('folders', JSON.stringify(folders))}  files: [\n${files.map(row).join('')}  ],\n`,
  };
}

/** The types of the entry. They import nothing. */
export function entryTypes(target: Target): string {
  return (declared[target] ??= declareEntry(target));
}

function declareEntry(target: Target): string {
  const api = readFileSync(new URL('../../server/api.d.ts', import.meta.url), 'utf8');
  return declareSource(`${api}\n${HOSTS[target].types}\nexport default handler;\n`);
}
