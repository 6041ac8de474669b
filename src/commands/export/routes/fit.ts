// Chooses the routes that one host can take: those that it can express, that hide no file, that do not loop, and that fit.
import { escapePath } from '../../../server/gate/redirects.js';
import { percentDecode } from '../../../text/urls.js';
import type { Host } from '../hosts/host.js';
import type { Selection } from '../selection.js';
import type { Gathered, Loss } from './gather.js';
import { ANYTHING, type Route, isRedirect, match, pathOf, targetFor } from './route.js';
import { Router } from './router.js';
import { sampleOf } from './shapes.js';

export interface Fitted {
  readonly routes: readonly Route[];
  /** Routes for single paths that the host cannot take, and why. */
  readonly refused: readonly (readonly [route: Route, reason: string])[];
  readonly losses: readonly Loss[];
}

export interface Fitting extends Pick<Selection, 'moves' | 'endings'> {
  readonly host: Host;
  /** By the path of each exported file, that of the site's file which it is a copy of. */
  readonly originals: ReadonlyMap<string, string>;
  /** Routes that the export itself needs. */
  readonly own: readonly Route[];
  /** How many rules the host's headers take. */
  readonly headerRules: number;
}

const LOOPS = 'it would send browsers in a circle';

export function fitRoutes(gathered: Gathered, fitting: Fitting): Fitted {
  const { host, originals } = fitting;
  const paths = new Set(originals.keys());
  const has = (path: string): boolean => paths.has(path);
  const served = new Map([...paths].flatMap((path) => host.urlsOf(path, has).map((url) => [url, path] as const)));
  const spellingsOf = (path: string): string[] => host.spellingsOf?.(path) ?? [path];
  const [losses, refused] = [[...gathered.losses], [] as [Route, string][]];
  const lose = ({ at }: Route, reason: string): void => {
    if (at) losses.push({ at, reason });
  };
  const adapted = (route: Route): Route => {
    if (route.ignoresCase && !host.canIgnoreCase) lose(route, 'it ignores case, and is kept as it is written');
    const plain = host.canIgnoreCase ? route : { ...route, ignoresCase: false };
    return host.adapt?.(plain, has) ?? plain;
  };
  const sparing = (route: Route): Route => {
    const spared = [...served.keys()].filter((url) => spellingsOf(url).some((each) => match(route, each)));
    return spared.length > 0 ? { ...route, spared } : route;
  };

  const room = host.room(fitting.headerRules, paths);
  const moves = Array.from(fitting.moves, ([from, to]): Route => ({ from: [from], to: [escapePath(to)], status: 301 }));
  const wanted = distinctPaths([...fitting.own, ...gathered.exact, ...moves]).map(adapted);
  // Where there are too many renamed pages for a rule each, one pattern stands for all with the same ending.
  const summaries = (wanted.length + gathered.patterns.length > room.exact ? fitting.endings : []).flatMap(
    ([from, to]) =>
      [301, 200]
        .map((status) => sparing(adapted({ from: ['/', ANYTHING, from], to: ['/', 1, to], status })))
        .find((route) => !host.obstacleTo(route)) ?? [],
  );
  const expressed = gathered.patterns.map(adapted).map(sparing).filter(isExpressed);
  let patterns = [
    ...expressed.filter(({ spared }) => !spared),
    ...summaries,
    ...expressed.filter(({ spared }) => spared),
  ];
  for (const route of patterns.splice(room.patterns)) lose(route, host.fullReason);

  // An exact route that would hide a file goes. That is no loss if it only led to the same file.
  const trial = new Router(host, has, []);
  let exact = wanted.filter((route) => {
    const hidden = spellingsOf(pathOf(route) ?? '').map((url) => served.get(url));
    const file = route.isForced ? undefined : hidden.find(Boolean);
    if (file === undefined) return true;
    const end = new Router(host, has, [{ ...route, from: ['/\0'] }]).follow('/\0');
    if (originals.get(end?.file ?? '') !== originals.get(file)) lose(route, `the host sends ${file} from that address`);
    return false;
  });
  exact = exact.filter((route) => route.isForced || !isSame(trial, route));
  patterns = withoutLoops(patterns, exact);
  exact = withoutLoops(exact, patterns);

  const byPatterns = new Router(host, has, patterns);
  exact = exact.filter((route) => {
    const found = route.isForced || route.ignoresCase ? undefined : byPatterns.routeOf(pathOf(route) ?? '');
    if (!found) return true;
    const ends = [found.target, targetFor(route, [])].map((target) => endOf(target, trial));
    return ends[0] !== ends[1] || (found.route.status !== route.status && !summaries.includes(found.route));
  });
  exact = exact.filter((route) => {
    const obstacle = host.obstacleTo(route);
    if (obstacle) refused.push([route, obstacle]);
    return !obstacle;
  });
  for (const route of exact.splice(Math.max(room.exact - host.costOf(patterns), 0)))
    refused.push([route, host.fullReason]);
  return { routes: [...exact, ...patterns], refused, losses };

  function isExpressed(route: Route): boolean {
    const obstacle = host.obstacleTo(route);
    if (obstacle) lose(route, obstacle);
    return !obstacle;
  }

  function withoutLoops(routes: readonly Route[], others: readonly Route[]): Route[] {
    const router = new Router(host, has, [...others, ...routes]);
    return routes.filter((route) => {
      const { path } = sampleOf(route.from, 1);
      const loops = route.at && isRedirect(route) && router.routeOf(path)?.route === route && !router.follow(path);
      if (loops) lose(route, LOOPS);
      return !loops;
    });
  }
}

/** Whether the host does by itself what a route does, as when it sends `about.html` for `/about`. */
function isSame(bare: Router, route: Route): boolean {
  const { file, location } = bare.answer(pathOf(route) ?? '');
  const target = targetFor(route, []);
  return route.status === 200 ? file !== undefined && file === endOf(target, bare) : location === target;
}

/** The file that a target ends at, or else the target. */
function endOf(target: string, bare: Router): string {
  return (/^\/[^?#]*$/.test(target) && bare.follow(percentDecode(target))?.file) || target;
}

function distinctPaths(routes: readonly Route[]): Route[] {
  const seen = new Set<string | undefined>();
  return routes.filter((route) => !seen.has(pathOf(route)) && seen.add(pathOf(route)));
}
