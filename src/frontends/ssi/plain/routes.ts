// Decides how each include reaches its file: by an import, or by a look-up while the page runs.
import { literalText } from '../../../ir/builder.js';
import { componentsOf } from '../../../ir/components.js';
import type { Problem } from '../../../ir/finding.js';
import type { Target } from '../../../ir/includes.js';
import type { Include, Module } from '../../../ir/nodes.js';
import { findAll, proceduresOf } from '../../../ir/walk.js';
import { type Need, greater, needOfCode } from './frames.js';
import { type Seen, type Sighting, type Sightings, pathOf, takesFileName } from './sightings.js';

export type Route = Imports | LookUp;

/** One import, or a choice among several by the value of the path. */
export interface Imports {
  readonly kind: 'imports';
  /** The part of the path that decides. If there is none, the whole path does. */
  readonly part?: number;
  readonly choices: readonly { readonly values: readonly string[]; readonly target: Target }[];
  /** What is wrong with the other values that the path was seen to have. */
  readonly problems: readonly Problem[];
}

export interface LookUp {
  readonly kind: 'lookUp';
  /** The modules that it can run. */
  readonly reach: readonly string[];
  readonly reason: 'open' | 'diverted' | 'recursive' | 'exact' | 'relative';
}

export interface Routes {
  readonly routes: ReadonlyMap<Include, Route>;
  /** What each file must be told of how it was reached. */
  readonly needs: ReadonlyMap<string, Need>;
}

export interface Routing {
  readonly modules: ReadonlyMap<string, Module>;
  readonly sightings: Sightings;
  readonly exact: ReadonlySet<string>;
  /** Whether a look-up in this file depends on its path for more than its folder, as it does under access rules. */
  readonly isPlaced: (path: string) => boolean;
}

export function routesOf({ modules, sightings, exact, isPlaced }: Routing): Routes {
  const includes = new Map(
    Array.from(modules, ([path, module]) => [
      path,
      proceduresOf(module).flatMap(({ body }) => findAll(body, 'Include')),
    ]),
  );
  const routes = new Map<Include, Route>();
  const needs = new Map(Array.from(modules, ([path, module]) => [path, needOfCode(module, sightings)]));
  const routesIn = (path: string): Route[] => includes.get(path)?.flatMap((node) => routes.get(node) ?? []) ?? [];

  function lookUp(node: Include, reason: LookUp['reason']): LookUp {
    const { sightings: seen, candidates = [] } = sightings.of(node);
    const named = [...seen.values()].flatMap(({ outcome }) => ('path' in outcome ? outcome.path : []));
    return {
      kind: 'lookUp',
      reason,
      reach: [...new Set([...named, ...candidates])].filter((path) => modules.has(path)),
    };
  }

  function routeOf(node: Include, path: string): Route {
    const seen = sightings.of(node);
    if (seen.candidates) return lookUp(node, seen.isDiverted ? 'diverted' : 'open');
    if (sightings.deep.has(path)) return lookUp(node, 'recursive');
    const imports = importsOf(node, seen);
    if (!imports) return lookUp(node, 'relative');
    const isExact = exact.has(path) || imports.choices.some(({ target }) => exact.has(target.path));
    return isExact ? lookUp(node, 'exact') : imports;
  }

  for (const [path, nodes] of includes) for (const node of nodes) routes.set(node, routeOf(node, path));
  // Two requests can each follow one half of a circle.
  for (const circle of componentsOf(modules.keys(), (path) => routesIn(path).flatMap(importedBy)))
    for (const node of circle.flatMap((path) => includes.get(path) ?? []))
      if (importedBy(routes.get(node) as Route).some((path) => circle.includes(path)))
        routes.set(node, lookUp(node, 'recursive'));

  function needOf(node: Include, path: string): Need {
    let route = routes.get(node) as Route;
    const callees = route.kind === 'lookUp' ? route.reach : importedBy(route);
    const most = callees.reduce<Need>((need, callee) => greater(need, needs.get(callee) ?? 'none'), 'none');
    if (route.kind === 'imports' && greater(most, 'path') === most && hasSeveralUrls(sightings.of(node)))
      routes.set(node, (route = lookUp(node, 'relative')));
    if (most === 'depth' || sightings.deep.has(path)) return 'depth';
    if (route.kind === 'imports') return 'none';
    const isAnchored = !sightings.renamed.has(path) && !takesFileName(node);
    return isAnchored && !isPlaced(path) && route.reason !== 'diverted' && !exact.has(path) ? 'none' : 'path';
  }

  for (let hasGrown = true; hasGrown;) {
    hasGrown = false;
    for (const [path, nodes] of includes) {
      const before = needs.get(path) ?? 'none';
      const need = nodes.reduce((most, node) => greater(most, needOf(node, path)), before);
      hasGrown ||= need !== before;
      needs.set(path, need);
    }
  }
  return { routes, needs };
}

export function importedBy(route: Route): string[] {
  return route.kind === 'imports' ? route.choices.map(({ target }) => target.path) : [];
}

/** Nothing, if the value of the path does not tell what the include does. */
function importsOf(node: Include, { sightings: seen }: Seen): Imports | undefined {
  const all = [...seen.values()];
  const { parts, query } = pathOf(node);
  const failed = all.filter(({ outcome }) => 'code' in outcome);
  // Apache takes the query of some includes that fail.
  if (failed.some((each) => query ?? each.parts.join('').includes('?'))) return undefined;
  const problems = failed.map(({ outcome }) => outcome as Problem);
  // To `set` and `stub`, a file that is missing is no failure.
  if (!node.rule.enter && new Set(problems.map(({ code }) => code)).size > 1) return undefined;
  const deciders = [...parts.keys()].filter((index) => literalText(parts[index] ?? node.path) === undefined);
  for (const part of [...deciders, undefined]) {
    const choices = choicesBy(all, ({ parts: values }) =>
      part === undefined ? values.join('') : (values[part] ?? ''),
    );
    if (choices) return { kind: 'imports', part, choices, problems };
  }
  return undefined;
}

function choicesBy(all: readonly Sighting[], valueOf: (sighting: Sighting) => string): Imports['choices'] | undefined {
  const meanings = new Map<string, string>();
  const choices = new Map<string, { values: string[]; target: Target }>();
  for (const sighting of all) {
    const [value, { outcome }] = [valueOf(sighting), sighting];
    const meaning = 'path' in outcome ? JSON.stringify([outcome.path, outcome.query]) : '';
    if ((meanings.get(value) ?? meaning) !== meaning) return undefined;
    if ('path' in outcome && !meanings.has(value) && !choices.get(meaning)?.values.push(value))
      choices.set(meaning, { values: [value], target: outcome });
    meanings.set(value, meaning);
  }
  return [...choices.values()];
}

function hasSeveralUrls({ sightings }: Seen): boolean {
  const targets = [...sightings.values()].flatMap(({ outcome }) => ('path' in outcome ? outcome : []));
  return new Set(targets.map(({ path, url }) => `${url} ${path}`)).size > new Set(targets.map(({ path }) => path)).size;
}
