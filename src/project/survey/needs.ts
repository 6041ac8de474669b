import type { Effect } from '../../ir/builtin.js';
import type { Call, Module } from '../../ir/nodes.js';
import { findAll, proceduresOf } from '../../ir/walk.js';
import type { PageContext, Question } from '../../runtime/core/page.js';
import type { Visit } from '../../runtime/core/visit.js';
import { visitOf } from '../../server/visits.js';
import type { Project } from '../project.js';

/** What can make a page differ from one request to the next, by its stable name. A header's is `header:NAME`. */
const WORDS = new Map(
  Object.entries({
    query: 'the query string',
    'request-url': 'the URL as it was asked for',
    'site-url': "the site's address",
    'visitor-address': "the visitor's address",
    'rule-variables': 'a login, a rewrite or an error',
    request: 'the request',
    clock: 'the clock',
    random: 'a random number',
    hook: 'a hook',
    service: 'a database or another service',
  }),
);

const BY_FIELD = new Map<string | symbol, string>([
  ['query', 'query'],
  ['target', 'request-url'],
  ['scheme', 'site-url'],
  ['remoteAddress', 'visitor-address'],
  ['variables', 'rule-variables'],
]);

const BY_EFFECT: readonly (readonly [Effect, need: string])[] = [
  ['clock', 'clock'],
  ['request', 'request'],
  ['async', 'service'],
];

export function describeNeed(need: string): string {
  return WORDS.get(need) ?? `the header ${need.replace('header:', '')}`;
}

/** What a run of a page depended on. `modules` gives the code that it went through. */
export function needsOfRun(
  page: PageContext | undefined,
  hasFailed: boolean,
  { settings, hooks }: Project,
  modules: () => Module[],
): string[] {
  const needs = new Set<string>();
  for (const { question } of page?.asked ?? []) for (const need of needsOf(question)) needs.add(need);
  if (settings.address) needs.delete('site-url');
  // No failure is repeatable, whatever the page has used.
  if (page?.isRepeatable !== false || hasFailed) return [...needs].sort();
  const roles = modules()
    .flatMap(callsIn)
    .map(({ callee }) => callee.role);
  if (roles.includes('hooks') && [...hooks.values()].some((hook) => typeof hook !== 'string')) return ['hook'];
  return [...needs, roles.includes('draws') ? 'random' : 'clock'].sort();
}

/** For the pages that are not run: what their code, and that of their includes, is able to read. */
export function possibleNeeds(
  codes: ReadonlyMap<string, { readonly module: Module }>,
  includers: ReadonlyMap<string, ReadonlySet<string>>,
): (path: string) => string[] {
  const holders = new Map(BY_EFFECT.map(([effect]) => [effect, new Set<string>()]));
  for (const [path, { module }] of codes)
    for (const { callee } of callsIn(module)) for (const effect of callee.effects) holders.get(effect)?.add(path);
  // A set's iterator also visits what is added on the way.
  for (const paths of holders.values())
    for (const path of paths) for (const from of includers.get(path) ?? []) paths.add(from);
  return (path) => BY_EFFECT.filter(([effect]) => holders.get(effect)?.has(path)).map(([, need]) => need);
}

function callsIn(module: Module): Call[] {
  return proceduresOf(module).flatMap(({ body }) => findAll(body, 'Call'));
}

/** What a page wanted when it asked a question: the parts that the question touches of a request that keeps watch. */
function needsOf(question: Question): string[] {
  const needs = new Set<string>();
  const headers = new Proxy(
    {},
    {
      getOwnPropertyDescriptor: (_, name) => void needs.add(name === 'host' ? 'site-url' : `header:${String(name)}`),
      ownKeys: () => (needs.add('request'), []),
    },
  );
  question(
    new Proxy(
      { ...visitOf('/'), headers },
      {
        get(visit, field) {
          if (field !== 'headers') needs.add(BY_FIELD.get(field) ?? 'request');
          return (visit as Visit)[field as keyof Visit];
        },
      },
    ),
  );
  return [...needs];
}
