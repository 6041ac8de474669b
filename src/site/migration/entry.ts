import { type AnyNode, type ObjectExpression, type Property, parse } from 'acorn';
import { recursive } from 'acorn-walk';
import MagicString from 'magic-string';
import { quoted } from '../../backend/literals.js';
import { Names } from '../../backend/names.js';
import type { FileTable } from '../../host/migrated-site.js';
import type { Written } from '../modules.js';

const WIDTH = 100;

/**
 * Splits a build's entry into `site.ts` and the table of files. Whatever else a build knows of a site is carried over as
 * it stands, so that the two cannot drift apart. `specifiers` says where the site's own modules now are.
 */
export function splitEntry(
  entry: string,
  specifiers: Readonly<Record<string, string>>,
): { site: string; table: FileTable } {
  const { body } = parse(entry, { ecmaVersion: 2023, sourceType: 'module' });
  const imports = body.flatMap((node) => {
    if (node.type !== 'ImportDeclaration') return [];
    const from = String(node.source.value);
    const isBuilds = from.startsWith('./modules/') || entry.slice(node.start, node.end).includes('{ createBuiltSite }');
    return isBuilds ? [] : [`${entry.slice(node.start, node.source.start)}'${specifiers[from] ?? from}';\n`];
  });
  const manifest = body.find((node) => node.type === 'VariableDeclaration')?.declarations[0]?.init as ObjectExpression;
  const fields = new Map((manifest.properties as Property[]).map((field) => [nameOf(field), field]));
  const data = (name: string): unknown => valueOf((fields.get(name) as Property).value);
  const table = { version: 1, folders: data('folders'), files: data('files') } as FileTable;
  const rest = [...fields].filter(([name]) => name !== 'files' && name !== 'folders');
  const site = `import { type MigratedSite, type RunOptions, type Site, createMigratedSite } from 'ssic/migrated';
${imports.join('').replace(/createBuiltSite, /, '')}import { routes } from './routes.js';

const site: MigratedSite = {
  root: new URL('..', import.meta.url),
  routes,
${rest.map(([, field]) => `  ${reformat(entry, field)},\n`).join('')}};

export function createSite(options?: RunOptions): Site {
  return createMigratedSite(site, options);
}
`;
  return { site, table };
}

/** `routes.ts`: the module for each path. */
export function routesModule(modules: readonly Written[]): string {
  const names = new Names();
  names.of('routes', 'routes');
  names.of('Routes', 'Routes');
  const imports: string[] = [];
  const routes = new Map<string, [use: string, identifier: string][]>();
  for (const { path, name, foreignTo = 'own' } of modules.toSorted((a, b) => Number(a.name > b.name) - 0.5)) {
    const stem = name.replace(/\.js$/, '');
    const identifier = names.of(name, stem.replace(/\.[^./]*$/, ''), stem);
    imports.push(`import ${identifier} from './pages/${name}';\n`);
    routes.set(path, [...(routes.get(path) ?? []), [foreignTo, identifier]]);
  }
  const rows = Array.from(routes, ([path, uses]) => {
    const [first] = uses;
    const route =
      uses.length === 1 && first?.[0] === 'own' ? first[1] : `{ ${uses.map((use) => use.join(': ')).join(', ')} }`;
    return `  ${quoted(path)}: ${route},\n`;
  });
  return `import type { Routes } from 'ssic/migrated';
${imports.join('')}
/** Each page and fragment, by its path on the site. */
export const routes: Routes = {
${rows.join('')}};
`;
}

function nameOf({ key }: Property): string {
  return key.type === 'Identifier' ? key.name : String(valueOf(key));
}

/** The data in an expression. What is code, such as a file's `templates`, is left out. */
function valueOf(node: AnyNode | null): unknown {
  if (node?.type === 'Literal') return node.value;
  if (node?.type === 'UnaryExpression') return -Number(valueOf(node.argument));
  if (node?.type === 'ArrayExpression') return node.elements.map(valueOf);
  if (node?.type !== 'ObjectExpression') return undefined;
  const fields = (node.properties as Property[]).filter((field) => nameOf(field) !== 'templates');
  return Object.fromEntries(fields.map((field) => [nameOf(field), valueOf(field.value)]));
}

/** A field of the entry, with the JSON in it laid out as code. */
function reformat(entry: string, field: Property): string {
  const code = new MagicString(entry);
  recursive(
    field.value,
    undefined,
    Object.fromEntries(
      ['ArrayExpression', 'ObjectExpression'].map((type) => [
        type,
        (node: AnyNode): void => {
          try {
            code.update(node.start, node.end, codeOf(JSON.parse(entry.slice(node.start, node.end)), '  '));
          } catch {
            // It has code in it, and stays as it is.
          }
        },
      ]),
    ),
  );
  return code.slice(field.start, field.end);
}

function codeOf(value: unknown, indent: string): string {
  if (typeof value === 'string' && !/[^\0-\xff]/.test(value)) return quoted(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  const key = (name: string): string => (/^[a-z_]\w*$/i.test(name) ? name : codeOf(name, ''));
  const items = Array.isArray(value)
    ? value.map((item) => codeOf(item, inner))
    : Object.entries(value).map(([name, item]) => `${key(name)}: ${codeOf(item, inner)}`);
  const [open, close, gap] = Array.isArray(value) ? ['[', ']', ''] : ['{', '}', items.length > 0 ? ' ' : ''];
  const line = `${open}${gap}${items.join(', ')}${gap}${close}`;
  return indent.length + line.length <= WIDTH
    ? line
    : `${open}\n${items.map((item) => `${inner}${item},\n`).join('')}${indent}${close}`;
}
