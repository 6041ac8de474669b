// Finds the routes that stand for a site's rules. A rule's pattern only says which paths to ask about. Where they lead is
// learnt from the old site's answers, so conditions, chains and flags need no second reading here.
import { escapePath } from '../../../server/gate/redirects.js';
import type { Place } from '../../../server/gate/rules.js';
import { percentDecode } from '../../../text/urls.js';
import type { OldSite, Verdict } from '../old-site.js';
import type { Selection } from '../selection.js';
import { type Route, type Shape, isRedirect, isSplat, pathOf, targetFor, textAt, wildcardsOf } from './route.js';
import { sampleOf } from './shapes.js';
import type { SiteRule } from './site-rules.js';

/** Something that a rule does and an export does not. */
export interface Loss {
  readonly at: Place;
  readonly reason: string;
  /** Whether the rule is kept for some of its addresses. */
  readonly isPartial?: boolean;
}

export interface Gathered {
  /** One for each single path, which hold whatever the patterns say. */
  readonly exact: readonly Route[];
  /** In their order. */
  readonly patterns: readonly Route[];
  readonly losses: readonly Loss[];
}

const SEEDS = [1, 3, 5];
const NOT_EXPORTED = 'it leads to a program, or to a page with a query';

/** `known` are further paths that visitors are likely to ask for. */
export function gatherRoutes(
  rules: readonly SiteRule[],
  known: Iterable<string>,
  old: OldSite,
  selection: Selection,
): Gathered {
  const [exact, patterns, losses] = [new Map<string, Route>(), [] as Route[], [] as Loss[]];

  function addExact(path: string, rule?: SiteRule): void {
    if (exact.has(path)) return;
    const verdict = old.ask(path);
    if (!leadsElsewhere(path, verdict)) return;
    const at = (rule ?? rules.find(({ takes }) => takes(path)))?.at;
    const route = retargeted({ from: [path], ...outcomeOf(verdict), at, ignoresCase: rule?.ignoresCase }, selection);
    if (route) exact.set(path, route);
    else if (rule) losses.push({ at: rule.at, reason: NOT_EXPORTED });
  }

  for (const rule of rules) {
    const { at, obstacle, ignoresCase } = rule;
    if (obstacle) losses.push({ at, reason: obstacle });
    for (const from of rule.shapes) {
      const path = pathOf({ from, status: 0 });
      if (path !== undefined) {
        addExact(path, rule);
        continue;
      }
      const learnt = SEEDS.reduce<Route | undefined>((found, seed) => found ?? learn(from, seed, old), undefined);
      const route = learnt && retargeted({ ...learnt, at, ignoresCase }, selection);
      if (route) patterns.push(route);
      else losses.push({ at, reason: learnt ? NOT_EXPORTED : 'it holds only for some of the paths that it matches' });
    }
  }
  for (const path of known) addExact(path);
  // A redirect is tried on the path as it was asked for, even after a rewrite.
  patterns.sort((a, b) => Number(a.status === 200) - Number(b.status === 200));
  return { exact: [...exact.values()], patterns, losses };
}

/** The old paths of the exported files that a pattern such as `/old/*` leads to. */
export function pathsBehind(route: Route, paths: readonly string[]): string[] {
  const [[start, wildcard, ...more], [target, number, ...rest] = []] = [route.from, route.to];
  const isPrefix = typeof wildcard === 'object' && isSplat(wildcard) && number === 1 && more.length + rest.length === 0;
  if (!isPrefix || typeof start !== 'string' || typeof target !== 'string') return [];
  const folder = percentDecode(target);
  return paths.filter((path) => path.startsWith(folder)).map((path) => start + path.slice(folder.length));
}

function leadsElsewhere(path: string, { status, to, file }: Verdict): boolean {
  // A folder's index, and the slash after its name, are the host's own work.
  if (status === 200) return to !== escapePath(path) && !(path.endsWith('/') && file?.path.startsWith(path));
  return status !== 401 && status !== 403 && status < 500;
}

function outcomeOf({ status, to }: Verdict): Pick<Route, 'status' | 'to'> {
  return to === undefined ? { status } : { status, to: [to] };
}

/** The route that explains the answer to one sample path, if it also foretells the answer to another. */
function learn(from: Shape, seed: number, old: OldSite): Route | undefined {
  const [first, second] = [sampleOf(from, seed), sampleOf(from, seed + 1)];
  const verdict = old.ask(first.path);
  if (!leadsElsewhere(first.path, verdict)) return undefined;
  const taken = first.taken.map(escapePath);
  const samples = taken.toSorted((a, b) => b.length - a.length).map((text) => text.replace(/\W/g, '\\$&'));
  const to = verdict.to
    ?.split(new RegExp(`(${samples.join('|')})`))
    .map((piece, index) => (index % 2 === 0 ? piece : taken.indexOf(piece) + 1))
    .filter((piece) => piece !== '');
  const route = { from, status: verdict.status, to };
  const { status, to: target = '' } = old.ask(second.path);
  return status === route.status && target === targetFor(route, second.taken) ? route : undefined;
}

/** Points a route at the names that files have in the export. Nothing, if it would send a file that is not there. */
function retargeted(route: Route, { newPathOf, newEndingOf, exported }: Selection): Route | undefined {
  const { to, status } = route;
  const last = to?.at(-1);
  if (status === 200 && to?.some((piece) => String(piece).includes('?'))) return undefined;
  if (!to || typeof last !== 'string' || !textAt(to, 0).startsWith('/')) return route;
  const [, path = '', rest = ''] = /^([^?#]*)(.*)$/s.exec(last) ?? [];
  if (to.length > 1) {
    const isFixed = wildcardsOf(route.from).length === 0 || to.slice(0, -1).some((piece) => /[?#]/.test(String(piece)));
    return isFixed ? route : { ...route, to: [...to.slice(0, -1), path.replace(/\.[^./]+$/, newEndingOf) + rest] };
  }
  const renamed = newPathOf(percentDecode(path));
  if (!isRedirect(route) && !exported.has(renamed)) return undefined;
  return renamed === percentDecode(path) ? route : { ...route, to: [escapePath(renamed) + rest] };
}
