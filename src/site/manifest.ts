import { readFileSync } from 'node:fs';
import { quoted } from '../backend/literals.js';
import { Names } from '../backend/names.js';
import { moduleName } from '../backend/paths.js';
import type { BuiltFile, Manifest } from '../host/built-site.js';

/** The bundle's entry: a table of the site's files, and the two exports. `compiled` has the paths with a module. */
export function entryModule({ files, ...rest }: Manifest, compiled: ReadonlySet<string>): string {
  const names = new Names();
  const nameOf = (path: string): string => names.of(path, `run ${path}`);
  const imports = files
    .filter(({ path }) => compiled.has(path))
    .map(({ path }) => `import ${nameOf(path)} from './modules/${moduleName(path)}';\n`);
  const row = (file: BuiltFile): string => {
    const { path, kind, type, size, modified, base64, stored } = file;
    const fields = [`path: ${quoted(path)}, kind: '${kind}', type: '${type}', size: ${size}, modified: ${modified}`];
    if (compiled.has(path)) fields.push(`template: ${nameOf(path)}`);
    if (base64 !== undefined) fields.push(`base64: '${base64}'`);
    if (stored !== undefined) fields.push(`stored: '${stored}'`);
    return `    { ${fields.join(', ')} },\n`;
  };
  const others = Object.entries(rest).map(([key, value]) => `  ${key}: ${JSON.stringify(value)},\n`);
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
