import { plainNameOf } from '../ir/walk-dynamic.js';
import type { Module } from '../ir/nodes.js';
import { eachNode, proceduresOf } from '../ir/walk.js';
import { lowerAscii, toUnicode } from '../text/bytes.js';
import type { Excerpt } from '../runtime/embed/index.js';
import type { Report } from '../runtime/core/problem.js';
import type { Diagnostic } from '../server/api.js';
import { toDiagnostics } from '../server/reply.js';
import { emitChecked } from './compile.js';
import { computedImport } from './problems.js';
import type { ReusingProject } from './load/site-cache.js';
import { UsageError } from './usage-error.js';

/** How the modules of imported templates name each other. The rest of the name is a path, in hexadecimal. */
export const PART = /(?:^|\/)([\da-f]+)\.ssic-part$/;

export interface Imported {
  /** A module whose default export is the template as a function. */
  readonly code: string;
  /** Its declaration file. */
  readonly types: string;
  /** The paths that it depends on. */
  readonly needs: ReadonlySet<string>;
  readonly diagnostics: Diagnostic[];
}

/** The module that stands for an imported SSI template. It takes in only the files that the template names. */
export function importTemplate(project: ReusingProject, path: string): Imported {
  const needs = new Set<string>();
  const parts = new Set([path]);
  const reports: Report[] = [];
  const modules: Module[] = [];
  const file = project.files.find(path);
  if (file?.kind !== 'template' || project.isForeign(path, 'ssi'))
    throw new UsageError(`${toUnicode(path.slice(1))} cannot be imported, as it is not an SSI template of the site.`);
  project.watchers.add(needs);
  // A set's iterator also visits what is added on the way.
  for (const part of parts) {
    const compiled = project.compile(part, 'ssi', emitPart);
    for (const included of compiled.includes) parts.add(included);
    reports.push(...compiled.reports, ...(compiled.isOpen ? [{ ...computedImport(), path: part, place: '1:1' }] : []));
    modules.push(compiled.module);
  }
  project.watchers.delete(needs);

  const { indexNames, parsed } = project.files;
  const others = [...needs].flatMap((each) => (each === path ? [] : (project.files.find(each) ?? [])));
  // The rest of the settings may hold what must not reach a browser.
  const { documentRoot, timeZone, limits, fileFolder, variables, tags } = project.settings;
  const settings = { documentRoot, timeZone, limits, fileFolder, variables, tags };
  const excerpt: Excerpt = { indexNames, parsed, settings, files: [file, ...others] };
  const code = `import { templateFunction } from 'ssic/runtime/embed';
${Array.from(parts, (part, index) => `import part${index} from './${partName(part)}';\n`).join('')}
export default /* @__PURE__ */ templateFunction(${JSON.stringify(excerpt)}, {
${Array.from(parts, (part, index) => `  ${JSON.stringify(part)}: part${index},\n`).join('')}});
`;
  return { code, types: declare(modules), needs, diagnostics: toDiagnostics(reports) };
}

/** The code of the module that a specifier matching `PART` names. It must be one of the `needed` paths. */
export function partCode(project: ReusingProject, specifier: string, needed: ReadonlySet<string>): string {
  const path = Buffer.from(PART.exec(specifier)?.[1] ?? '', 'hex').toString('latin1');
  if (!needed.has(path)) throw new UsageError('No imported template includes this file.');
  return project.compile(path, 'ssi', emitPart).output;
}

function emitPart(module: Module): string {
  return emitChecked(module, partName).text;
}

function partName(path: string): string {
  return `${Buffer.from(path, 'latin1').toString('hex')}.ssic-part`;
}

/** Each variable that the templates read by name is a field. */
function declare(modules: readonly Module[]): string {
  const names = new Map<string, string>();
  for (const { body } of modules.flatMap(proceduresOf)) {
    eachNode(body, (node) => {
      const [first] = node.kind === 'Call' && node.callee.role === 'reads' ? node.args : [];
      const name =
        node.kind === 'GetVariable' ? plainNameOf(node) : first?.kind === 'Literal' ? first.value : undefined;
      if (typeof name === 'string' && !names.has(lowerAscii(name))) names.set(lowerAscii(name), toUnicode(name));
    });
  }
  const key = (name: string): string => (/^[A-Za-z_]\w*$/.test(name) ? name : JSON.stringify(name));
  const fields = [...names.values()].sort().map((name) => `  ${key(name)}?: string | number;\n`);
  return `// Written by ssic.
import type { TemplateFunction } from 'ssic/runtime/embed';

export interface Variables {
${fields.join('')}}

declare const render: TemplateFunction<Variables>;
export default render;
`;
}
