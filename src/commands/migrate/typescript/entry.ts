import { type AnyNode, parseExpressionAt } from 'acorn';
import { recursive } from 'acorn-walk';
import MagicString from 'magic-string';
import { quoted } from '../../../backend/literals.js';
import { Names } from '../../../backend/names.js';
import type { Planned } from '../../build/modules.js';
import { type SiteCode, fieldCode } from '../../build/site-code.js';

const WIDTH = 100;

/** `site.ts`, from the code that a build would have. `specifiers` says where the site's own modules now are. */
export function siteModule({ imports, fields }: SiteCode, specifiers: Readonly<Record<string, string>>): string {
  return `import { type MigratedSite, type RunOptions, type Site, createMigratedSite } from 'ssic/migrated';
${imports.map(([bindings, from]) => `import ${bindings} from '${specifiers[from] ?? from}';\n`).join('')}import { routes } from './routes.js';

const site: MigratedSite = {
  root: new URL('..', import.meta.url),
  routes,
${fields.map(([name, code]) => fieldCode(name, reformat(code))).join('')}};

export function createSite(options?: RunOptions): Site {
  return createMigratedSite(site, options);
}
`;
}

/** `routes.ts`: the module for each path. */
export function routesModule(modules: readonly Planned[]): string {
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

/** An expression with the JSON in it laid out as code. */
function reformat(expression: string): string {
  const code = new MagicString(expression);
  const layOut = ({ start, end }: AnyNode): void => {
    try {
      code.update(start, end, codeOf(JSON.parse(expression.slice(start, end)), '  '));
    } catch {
      // It has code in it, and stays as it is.
    }
  };
  recursive(parseExpressionAt(expression, 0, { ecmaVersion: 2023 }), undefined, {
    ArrayExpression: layOut,
    ObjectExpression: layOut,
  });
  return code.toString();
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
