// All that an export will hold, decided before anything is written.
import { findPage } from '../../runtime/core/files.js';
import type { Problem, Report } from '../../runtime/core/problem.js';
import { escapePath } from '../../server/gate/redirects.js';
import { folderOf, nameOf } from '../../text/urls.js';
import { describeNeed } from '../../project/survey/needs.js';
import { Contents, type ExportedFile } from './contents.js';
import { recordPathFor } from './export-folder.js';
import type { Host } from './hosts/host.js';
import { type HostName, NGINX_FILE, hostsFor } from './hosts/index.js';
import { knownPaths } from './known-paths.js';
import { limitReports, lossReports, lostHeaders, lostOutright } from './losses.js';
import { OldSite } from './old-site.js';
import { frozenPage, lostOnStaticHost } from './problems.js';
import type { Rendering } from './rendering.js';
import { fitRoutes } from './routes/fit.js';
import { type Gathered, type Loss, gatherRoutes, pathsBehind } from './routes/gather.js';
import { type Route, pathOf } from './routes/route.js';
import { Router } from './routes/router.js';
import { siteRulesOf } from './routes/site-rules.js';
import { type Choices, type Selection, select } from './selection.js';
import { type Files, addErrorPages, plainErrorPage, redirectingPage } from './stand-ins.js';

export interface PlanOptions extends Choices {
  /** Writes that host's own files for the site's redirects, error pages, types and headers. */
  host?: HostName;
  /** Converts pages and other text to UTF-8, with their `<meta>`. */
  utf8?: boolean;
}

export interface Plan {
  readonly selection: Selection;
  readonly contents: Contents;
  readonly old: OldSite;
  /** Those that have an index. */
  readonly folders: readonly string[];
  /** The site's files, their stand-ins and the host's own files. */
  readonly files: readonly ExportedFile[];
  /** How the host will answer. */
  readonly router: Router;
  /** The single paths that the site's rules lead elsewhere. */
  readonly ruled: readonly string[];
  /** Whether a path needs a rule that the export has named as lost. */
  readonly isLost: (path: string) => boolean;
  readonly reports: readonly Report[];
}

export function planExport(site: Rendering, options: PlanOptions): Plan {
  const old = new OldSite(site.project);
  const selection = select(site, old, options, options.host !== undefined);
  const contents = new Contents(site, selection, options.utf8);
  const files: Files = new Map(
    selection.files.map((file) => contents.fileOf(file, old)).map((file) => [file.path, file]),
  );
  const indexes = indexesOf(site, selection);
  const rules = siteRulesOf(site.rules);
  const { hosts, bare } = hostsFor(options, site, selection, [...indexes.values()].map(nameOf), rules);
  const gathered = gatherRoutes(rules, hosts.length > 0 ? knownPaths(site, selection) : [], old, selection);
  const hidden = [recordPathFor(options.host), ...((options.host ?? 'nginx') === 'nginx' ? [NGINX_FILE] : [])].filter(
    (path) => folderOf(path) === '/',
  );

  const reports = [...selection.reports, ...frozenPages(site, selection)];
  const note = (path: string, problem: Problem): void => void reports.push({ ...problem, path, place: '1:1' });
  if (options.host && hosts[0]?.errorPages !== 'server') copyIndexes(files, indexes);
  const hostings = hosts.map((host) =>
    hosting(host, { site, old, selection, gathered, files, indexes, hidden, options }),
  );
  for (const [path, text] of hostings.flatMap(({ texts }) => texts)) {
    if (!files.has(path)) files.set(path, { path, body: () => Buffer.from(text, 'latin1'), headers: {} });
    else if (text !== '')
      note(
        path,
        lostOnStaticHost(
          'The site has this file already, so no rules are written to it.',
          'Rename it, export again, and join the two.',
        ),
      );
  }
  const losses = hostings.length > 0 ? hostings : [{ title: undefined, losses: lostOutright(site, rules) }];
  const lostPlaces = new Set(losses.flatMap((each) => each.losses.map(({ at }) => at)));
  const lostRules = rules.filter(({ at }) => lostPlaces.has(at));
  // An export that names no host has rules for three. Those of nginx lose the least.
  const router = hostings.at(-1)?.router ?? new Router(bare, (path) => files.has(path), []);
  return {
    selection,
    contents,
    old,
    folders: [...indexes.keys()],
    files: [...files.values()],
    router,
    ruled: gathered.exact.flatMap((route) => pathOf(route) ?? []),
    isLost: (path) =>
      (options.host === 'apache' ? rules : lostRules).some(({ takes }) => takes(path)) && !router.routeOf(path),
    reports: [
      ...reports,
      ...lossReports(losses),
      ...hostings.flatMap((each) => each.reports),
      ...(options.host ? [] : oddIndexes(indexes, files, options.html ?? false)),
    ],
  };
}

interface Situation {
  readonly site: Rendering;
  readonly old: OldSite;
  readonly selection: Selection;
  readonly gathered: Gathered;
  /** Stand-ins are added to it. */
  readonly files: Files;
  readonly indexes: ReadonlyMap<string, string>;
  readonly hidden: readonly string[];
  readonly options: PlanOptions;
}

interface Hosting {
  readonly title: string;
  readonly router: Router;
  readonly texts: readonly (readonly [path: string, text: string])[];
  readonly losses: readonly Loss[];
  readonly reports: readonly Report[];
}

function hosting(host: Host, { site, old, selection, gathered, files, indexes, hidden, options }: Situation): Hosting {
  const has = (path: string): boolean => files.has(path);
  const pages = addErrorPages(files, site.rules, host, selection.newPathOf);
  if (options.host === 'cloudflare' && !has('/404.html')) files.set('/404.html', plainErrorPage());
  const allHeaders = host.headerRules?.([...files.values()], has) ?? [];
  const headerRules = allHeaders.slice(0, host.limits?.headerRules);

  // Where a pattern is lost, the paths that it leads to existing files can still have a rule or a page each.
  const behind = gathered.patterns
    .filter((route) => host.obstacleTo(route))
    .flatMap((route) =>
      pathsBehind(route, [...indexes.keys(), ...selection.files.filter(isPage).map(({ path }) => path)]),
    );
  const exact = [...gathered.exact, ...gatherRoutes([], behind, old, selection).exact];
  const own = [...indexes]
    .filter(([folder, path]) => host.find(folder, has)?.file !== path && !isCopyOf(files, folder, path))
    .map(([folder, path]): Route => ({ from: [folder], to: [escapePath(path)], status: 200, isForced: true }));
  const originals = new Map(Array.from(files, ([path, { source }]) => [path, source?.path ?? path]));
  const fitted = fitRoutes(
    { ...gathered, exact },
    { ...selection, host, originals, own, headerRules: headerRules.length },
  );

  const [losses, unmet] = [[...fitted.losses, ...pages.losses], [] as [Route, string][]];
  const kept = new Set(fitted.routes.map(({ at }) => at));
  for (const [route, reason] of fitted.refused) {
    const page = options.host && redirectingPage(route, files);
    if (page) {
      files.set(page.path, page);
      kept.add(route.at);
    } else if (route.at) losses.push({ at: route.at, reason });
    else unmet.push([route, reason]);
  }
  const hosted = {
    files: [...files.values()],
    has,
    routes: fitted.routes,
    headerRules,
    errorPages: pages.errorPages,
    hidden,
  };
  return {
    title: host.title,
    router: new Router(host, has, fitted.routes),
    texts: host.write(hosted),
    losses:
      options.host === 'apache'
        ? []
        : [
            ...losses.map((loss) => ({ ...loss, isPartial: kept.has(loss.at) })),
            ...lostHeaders(site, host),
            ...(host.doubtsOf?.(fitted.routes) ?? []),
          ],
    reports: limitReports(host, hosted, unmet, allHeaders.length),
  };
}

function isPage({ type }: { type: string }): boolean {
  return type.startsWith('text/html');
}

/** By folder, the exported file that answered for it. */
function indexesOf({ project, files }: Rendering, { newPathOf, exported }: Selection): Map<string, string> {
  const folders = new Set(files.map(({ path }) => folderOf(path)));
  return new Map(
    [...folders].flatMap((folder) => {
      const path = newPathOf(findPage(project.files, folder)?.path ?? '');
      return exported.has(path) ? [[folder, path]] : [];
    }),
  );
}

/** Static hosts know only one name for an index. A copy needs no rule, and gets the slash after the folder's name too. */
function copyIndexes(files: Files, indexes: ReadonlyMap<string, string>): void {
  for (const [folder, path] of indexes) {
    const [file, place] = [files.get(path), `${folder}index.html`];
    if (file && !files.has(place)) files.set(place, { ...file, path: place });
  }
}

function isCopyOf(files: Files, folder: string, path: string): boolean {
  return files.get(`${folder}index.html`)?.source === files.get(path)?.source;
}

function frozenPages({ pages }: Rendering, { files }: Selection): Report[] {
  return files.flatMap(({ path }) => {
    const needs = pages.get(path)?.needs ?? [];
    return needs.length > 0 ? [{ ...frozenPage(needs.map(describeNeed).join(' and ')), path, place: '1:1' }] : [];
  });
}

function oddIndexes(indexes: ReadonlyMap<string, string>, files: Files, isRenaming: boolean): Report[] {
  const odd = [...indexes].filter(([folder, path]) => path !== `${folder}index.html`);
  const [hidden, unknown] = [true, false].map((is) =>
    odd.filter(([folder]) => files.has(`${folder}index.html`) === is),
  );
  const report = (path: string, what: string, hint: string): Report => ({
    ...lostOnStaticHost(what, hint),
    path,
    place: '1:1',
  });
  return [
    ...(hidden ?? []).map(([, path]) =>
      report(
        path,
        'This page answered for its folder, but a static host will send the index.html beside it.',
        'Say which is the right one with --prefer.',
      ),
    ),
    ...(unknown ?? [])
      .slice(0, 1)
      .map(([, path]) =>
        report(
          path,
          `Most static hosts take only index.html for a folder. Index files with another name, like this one: ${unknown?.length}.`,
          isRenaming ? 'Name the host with --host.' : 'Name the host with --host, or export with --html.',
        ),
      ),
  ];
}
