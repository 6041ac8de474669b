import { folderOf, percentDecode, percentEncode } from '../../../text/urls.js';
import { groupBy } from '../../check/group-by.js';
import type { ExportedFile } from '../contents.js';
import { cover, headerName } from '../header-rules.js';
import { type Route, type Shape, isRedirect, pathOf, regexOf, targetOf, textAt } from '../routes/route.js';
import { extensionOf } from '../selection.js';
import { type Host, type HostedSite, UNLIMITED, plainServing } from './host.js';

export const NGINX_FILE = '/redirects.nginx.conf';

/** `indexNames` are those that the site's folders use, best first. */
export function nginx(indexNames: readonly string[]): Host {
  return {
    ...UNLIMITED,
    ...plainServing(indexNames),
    title: 'nginx',
    canIgnoreCase: true,
    // Only `rewrite` escapes what a wildcard took, and it has no other statuses.
    adapt: (route) =>
      isRedirect(route) && usesWildcards(route) && route.status !== 301
        ? { ...route, status: route.status === 308 ? 301 : 302 }
        : route,
    obstacleTo: (route) =>
      route.status === 200 && targetOf(route, String).includes('$') ? 'it cannot name a file with a "$"' : undefined,
    // A location has all its headers or none, so `write` groups them itself.
    headerRules: () => [],
    refusesValue,
    errorPages: 'server',
    write: (site) => [[NGINX_FILE, configOf(site, indexNames)]],
  };
}

function configOf(site: HostedSite, indexNames: readonly string[]): string {
  const { routes, files, hidden, errorPages } = site;
  const types = usualTypesOf(files);
  const sparing = routes.filter(({ spared }) => spared);
  const errorLines = (folder: string): string[] =>
    Array.from(errorPages.get(folder) ?? [], ([status, path]) => `error_page ${status} ${quoted(path)};`);
  const folders = [...errorPages.keys()].filter((folder) => folder !== '/').sort((a, b) => b.length - a.length);
  /** A location takes the place of every other, so each that sends files repeats these. */
  const serving = (head: string, path: string, own: readonly string[]): string =>
    block(head, [
      ...own,
      ...errorLines(folders.find((folder) => path.startsWith(folder)) ?? ''),
      ...(sparing.length > 0 ? ['try_files $uri $uri/ @missing;'] : []),
    ]);
  const entries = files.map((file) => {
    const value = headerLinesOf(file, types).join('\n');
    return { url: file.path, value, isNeeded: value !== '' };
  });
  const lines = [
    "# Include this in the site's server block.",
    `index ${indexNames.map(quoted).join(' ')};`,
    block(
      'types',
      Array.from(types, ([extension, type]) => `${quoted(type)} ${quoted(extension.slice(1))};`),
    ),
    ...errorLines('/'),
    ...hidden.map((path) => `location = ${quoted(path)} { return 404; }`),
    ...routes.filter(({ spared }) => !spared).map((route) => `${locationOf(route)} { ${actionOf(route)} }`),
    ...cover(entries).map(([from, value = '']) =>
      serving(locationOf({ from }), folderOf(textAt(from, 0)), value.split('\n')),
    ),
    ...[...folders, ...(sparing.length > 0 ? ['/'] : [])].map((folder) =>
      serving(`location ~ ${patternOf([folder], '')}`, folder, []),
    ),
    ...(sparing.length > 0 ? [block('location @missing', [...sparing.map(testedActionOf), 'return 404;'])] : []),
  ];
  return `${lines.join('\n')}\n`;
}

/** The most common type of each extension, which nginx looks up in lower case. */
function usualTypesOf(files: readonly ExportedFile[]): Map<string, string> {
  const byExtension = [...groupBy(files, ({ path }) => extensionOf(path).toLowerCase())].sort(([a], [b]) =>
    a < b ? -1 : 1,
  );
  return new Map(
    byExtension.flatMap(([extension, group]) => {
      const byType = [...groupBy(group, ({ headers }) => headers['content-type'] ?? '')];
      const [type] = byType.sort(([, a], [, b]) => b.length - a.length)[0] ?? [];
      return extension && type ? [[extension, type]] : [];
    }),
  );
}

function headerLinesOf({ path, headers }: ExportedFile, types: ReadonlyMap<string, string>): string[] {
  const { 'content-type': type = '', ...others } = headers;
  return [
    ...(type === types.get(extensionOf(path).toLowerCase()) ? [] : ['types { }', `default_type ${quoted(type)};`]),
    ...Object.entries(others).flatMap(([name, value]) =>
      refusesValue(value) ? [] : `add_header ${headerName(name)} ${quoted(value)};`,
    ),
  ];
}

/** nginx would read a variable there, and nothing escapes a dollar. */
function refusesValue(value: string): boolean {
  return value.includes('$');
}

function locationOf({ from, ignoresCase }: Pick<Route, 'from' | 'ignoresCase'>): string {
  const path = ignoresCase ? undefined : pathOf({ from, status: 0 });
  return path === undefined ? `location ~${ignoresCase ? '*' : ''} ${patternOf(from)}` : `location = ${quoted(path)}`;
}

function actionOf(route: Route): string {
  const { status, from, ignoresCase } = route;
  if (!route.to) return `return ${status};`;
  const target = targetOf(
    route,
    (number) => `$${number}`,
    (text) => (status === 200 ? percentDecode(text) : percentEncode(text, /\$/g)),
  );
  const hasOwnQuery = status !== 200 && /[?#]/.test(target);
  if (status !== 200 && !usesWildcards(route))
    return `return ${status} ${quoted(hasOwnQuery ? target : `${target}$is_args$args`)};`;
  const flag = { 200: 'last', 301: 'permanent' }[status] ?? 'redirect';
  return `rewrite ${patternOf(from, '$', ignoresCase ? '(?i)' : '')} ${quoted(hasOwnQuery ? `${target}?` : target)} ${flag};`;
}

function testedActionOf(route: Route): string {
  const action = actionOf(route);
  return action.startsWith('rewrite')
    ? action
    : `if ($uri ~${route.ignoresCase ? '*' : ''} ${patternOf(route.from)}) { ${action} }`;
}

function usesWildcards({ to = [] }: Route): boolean {
  return to.some((piece) => typeof piece === 'number');
}

/** nginx leaves a backslash in a quoted word alone, unless a quote, a backslash, t, r or n follows. */
function patternOf(shape: Shape, end = '$', flags = ''): string {
  return `"${flags}^${regexOf(shape).replace(/\\[^]|"/g, (found) => (found === '"' ? '\\"' : found === '\\\\' ? '\\x5c' : found))}${end}"`;
}

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}

function block(head: string, lines: readonly string[]): string {
  return `${head} {\n${lines.map((line) => `    ${line}\n`).join('')}}`;
}
