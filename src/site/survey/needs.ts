import type { Question } from '../../runtime/page.js';
import type { Visit } from '../../runtime/visit.js';
import { visitOf } from '../../server/visits.js';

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

export function describeNeed(need: string): string {
  return WORDS.get(need) ?? `the header ${need.replace('header:', '')}`;
}

/** What a page wanted when it asked a question: the parts that the question touches of a request that keeps watch. */
export function needsOf(question: Question): string[] {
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
