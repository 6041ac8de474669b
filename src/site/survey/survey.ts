import { setImmediate } from 'node:timers/promises';
import type { Module, Node } from '../../ir/nodes.js';
import { eachNode, proceduresOf } from '../../ir/walk.js';
import { fromBytes, toUnicode } from '../../runtime/bytes.js';
import { type Language, type SiteFile, findPage } from '../../runtime/files.js';
import type { PageContext } from '../../runtime/page.js';
import type { Report } from '../../runtime/problem.js';
import type { Diagnostic, Page, RunOptions } from '../../server/api.js';
import { escapePath } from '../../server/gate/redirects.js';
import type { FolderRules } from '../../server/gate/rules.js';
import { toDiagnostics } from '../../server/reply.js';
import { instantiate } from '../instantiate.js';
import { serverFor } from '../open-site.js';
import { PinnedProject } from '../pinned-project.js';
import { skippedFile } from '../problems.js';
import type { CompileOptions, Project, Use } from '../project.js';
import { baseOf, linksInHtml, linksInScript, resolveLink } from './links.js';
import { needsOf } from './needs.js';

/** A whole site, compiled and tried. All paths are byte text. */
export interface Survey {
  readonly project: Project;
  readonly files: readonly SiteFile[];
  readonly rules: ReadonlyMap<string, FolderRules>;
  readonly templates: ReadonlyMap<string, Surveyed>;
  /** Each file that something includes, and what does. */
  readonly includers: ReadonlyMap<string, ReadonlySet<string>>;
  /** The same for links. */
  readonly linkers: ReadonlyMap<string, ReadonlySet<string>>;
  /** The files that serve only as parts of pages. */
  readonly fragments: ReadonlySet<string>;
  readonly diagnostics: readonly Diagnostic[];
}

export interface Surveyed {
  readonly language: Language;
  readonly module: Module;
  /** Empty for a static page. */
  needs: readonly string[];
  /** Its reply to a plain GET, if it was run. */
  reply?: Page;
}

export interface SurveyOptions extends CompileOptions, RunOptions {
  /** SSI pages are always run. Those of other languages can store data or send mail. */
  readonly runsEveryPage?: boolean;
  readonly onProgress?: (done: number, total: number) => void;
}

const FRAGMENT_NAME = /\.(inc|ssi)$/i;
const WHOLE_DOCUMENT = /<html[\s>][^]*<\/html\s*>/i;

export async function survey(root: string, options: SurveyOptions): Promise<Survey> {
  // Folding would hide the includes and the variables that the author wrote.
  const project = new PinnedProject(root, { ...options, optimise: false });
  const { files, rules, reports } = listSite(project);
  const templates = new Map<string, Surveyed>();
  const [includers, linkers] = [new Map<string, Set<string>>(), new Map<string, Set<string>>()];
  const asPage = new Map<string, Diagnostic[]>();
  const asFragment = new Map<string, readonly Report[]>();

  function compile(path: string, use: Use): readonly Report[] {
    const { module, language, includes, reports: found } = project.compile(path, use, instantiate);
    if (project.files.find(path)?.kind !== 'static' || language !== 'ssi')
      if (use !== 'requested' || !templates.has(path))
        templates.set(path, { needs: [], ...templates.get(path), language, module });
    for (const included of includes) addInclude(path, included, language);
    return found;
  }

  function addInclude(from: string, path: string, language: Language): void {
    addTo(includers, path, from);
    if (asFragment.has(path)) return;
    asFragment.set(path, []);
    asFragment.set(path, compile(path, language));
  }

  let running: PageContext | undefined;
  let [stack, entered] = [[] as string[], [] as [from: string, path: string][]];
  const server = serverFor(project, { ...options, log: () => {} }, (page, path) => {
    running = page;
    stack[page.frame.depth] = path;
    const from = stack[page.frame.depth - 1];
    if (from !== undefined) entered.push([from, path]);
  });

  const pages = files.filter(({ kind }) => kind === 'template' || kind === 'script' || kind === 'library');
  try {
    for (const [index, { path, kind }] of pages.entries()) {
      asPage.set(path, toDiagnostics(compile(path, 'requested')));
      const template = templates.get(path) as Surveyed;
      if (kind !== 'library' && (template.language === 'ssi' || options.runsEveryPage)) {
        [stack, entered, running] = [[], [], undefined];
        template.reply = await server.render(escapePath(path));
        for (const [from, included] of entered) addInclude(from, included, template.language);
        template.needs = needsOfRun(running, [path, ...entered.map(([, each]) => each)]);
        asPage.get(path)?.push(...template.reply.diagnostics);
      }
      options.onProgress?.(index + 1, pages.length);
      if (index % 25 === 0) await setImmediate();
    }
  } finally {
    await server.close();
  }

  function needsOfRun(page: PageContext | undefined, paths: readonly string[]): string[] {
    const needs = new Set(page?.asked.flatMap(({ question }) => needsOf(question)));
    if (project.settings.address) needs.delete('site-url');
    if (page?.isRepeatable !== false) return [...needs].sort();
    const calls = paths.flatMap((path) => callsIn(templates.get(path)?.module)).map(({ callee }) => callee.name);
    if (calls.includes('runHook') && [...project.hooks.values()].some((hook) => typeof hook !== 'string'))
      return ['hook'];
    return [...needs, calls.some((name) => /rand/i.test(name)) ? 'random' : 'clock'].sort();
  }

  for (const [path, template] of templates)
    if (!template.reply) template.needs = possibleNeeds(path, templates, includers);
  for (const file of files) for (const target of linksFrom(file, project, templates)) addTo(linkers, target, file.path);

  const errorPages = [...rules.values()].flatMap(({ errorDocuments }) => Object.values(errorDocuments));
  const isFragment = ({ path, kind }: SiteFile): boolean => {
    if (kind === 'library') return true;
    if (linkers.has(path) || errorPages.includes(path)) return false;
    if (findPage(project.files, path.replace(/[^/]*$/, ''))?.path === path) return false;
    if (!includers.has(path)) return FRAGMENT_NAME.test(path);
    // A style sheet or a script that pages inline is also theirs to fetch, and a whole document is also a page.
    return !/\.(css|m?js)$/i.test(path) && !WHOLE_DOCUMENT.test(templates.get(path)?.module.source.text ?? '');
  };
  const fragments = new Set(files.filter(isFragment).map(({ path }) => path));

  const all = [
    ...toDiagnostics([...reports, ...[...asFragment.values()].flat()]),
    // What goes wrong only when a fragment is requested by itself is no fault.
    ...[...asPage].flatMap(([path, found]) => (fragments.has(path) && includers.has(path) ? [] : found)),
  ];
  return { project, files, rules, templates, includers, linkers, fragments, diagnostics: distinct(all) };
}

export function nodesOf(module: Module | undefined): Node[] {
  const nodes: Node[] = [];
  for (const { body } of module ? proceduresOf(module) : []) eachNode(body, (node) => nodes.push(node));
  return nodes;
}

/** Each once, in the order of files and lines. */
export function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const byKey = new Map<string, Diagnostic>();
  for (const each of diagnostics) {
    const key = `${each.file}:${each.line}:${each.column}:${each.message}`;
    if (!byKey.has(key)) byKey.set(key, each);
  }
  return [...byKey.values()].sort(
    (a, b) => Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line || a.column - b.column,
  );
}

/** A path as diagnostics and reports show it. */
export function shown(path: string): string {
  return toUnicode(path.slice(1));
}

function callsIn(module: Module | undefined): Extract<Node, { kind: 'Call' }>[] {
  return nodesOf(module).filter((node) => node.kind === 'Call');
}

function listSite(project: Project): { files: SiteFile[]; rules: Map<string, FolderRules>; reports: Report[] } {
  const [files, rules, reports] = [[] as SiteFile[], new Map<string, FolderRules>(), [] as Report[]];
  for (const entry of project.folder.walk()) {
    if (entry.kind === 'file') files.push(entry.file);
    else if (entry.kind === 'skipped') reports.push({ ...skippedFile(entry.reason), path: entry.path, place: '1:1' });
    const own = entry.kind === 'folder' ? project.htaccess.ownOf(entry.path) : undefined;
    if (own) rules.set(entry.path, own.rules);
    reports.push(...(own?.reports ?? []));
  }
  return { files, rules, reports };
}

/** For a page that is not run: what its code, and that of its includes, is able to read. */
function possibleNeeds(path: string, templates: Survey['templates'], includers: Survey['includers']): string[] {
  const reached = new Set([path]);
  for (const from of reached) for (const [included, users] of includers) if (users.has(from)) reached.add(included);
  const effects = new Set(
    [...reached].flatMap((each) => callsIn(templates.get(each)?.module)).flatMap(({ callee }) => callee.effects),
  );
  const needs = [
    effects.has('clock') && 'clock',
    effects.has('request') && 'request',
    effects.has('async') && 'service',
  ];
  return needs.filter((need) => need !== false);
}

function linksFrom({ path, type }: SiteFile, project: Project, templates: Survey['templates']): string[] {
  const { reply, module } = templates.get(path) ?? {};
  const isScript = /javascript/.test(type);
  if (!isScript && !type.startsWith('text/html')) return [];
  const host = project.settings.address?.host;
  const text = reply ? fromBytes(reply.body) : (module?.source.text ?? project.sources.textOrEmpty(path));
  const base = isScript ? path : baseOf(text, path, host);
  const written = new Set((isScript ? linksInScript(text) : linksInHtml(text)).map((link) => link.written));
  // A script's relative links depend on the page that runs it, which is most often at the root.
  return [...written]
    .flatMap((link) => [resolveLink(link, base, host), isScript ? resolveLink(link, '/', host) : undefined])
    .filter((target) => target !== undefined)
    .filter((target) => target !== path);
}

function addTo(map: Map<string, Set<string>>, key: string, value: string): void {
  map.set(key, (map.get(key) ?? new Set<string>()).add(value));
}
