import { lowerAscii } from '../../text/bytes.js';
import type { Listing } from '../../runtime/core/files.js';
import type { Captures } from '../../runtime/regex/match.js';
import { percentEncode, splitQuery } from '../../text/urls.js';
import { type Visit, headerOf, hostNameOf, portOf, requestLineOf } from '../../runtime/core/visit.js';
import { type Diversion, escapePath } from './redirects.js';
import type { RewriteCondition, Rewriting } from './rules.js';

/** A request on its way through the rules. */
export interface Passage {
  readonly visit: Visit;
  readonly path: string;
  readonly files: Listing;
  readonly documentRoot: string;
}

/** The same request, for another path. After `isFinal`, no rule rewrites it again. */
export interface Rewritten {
  readonly path: string;
  readonly query: string | undefined;
  readonly isFinal: boolean;
}

interface State extends Passage {
  /** What the rules so far have made of the path: one in the site, or a URL. */
  current: string;
  query: string | undefined;
  rule: Captures;
  condition: Captures;
}

export const REFERENCE = /\\([^])|([$%])(\d)|%\{([^}]{0,200})\}/g;
const URL_START = /^[a-z][a-z\d+.-]*:\/\/[^/]*/i;

const VARIABLES: Readonly<Record<string, (state: State) => string | undefined>> = {
  DOCUMENT_ROOT: ({ documentRoot }) => documentRoot,
  'ENV:REDIRECT_STATUS': ({ visit }) => visit.variables?.REDIRECT_STATUS,
  HTTPS: ({ visit }) => (visit.scheme === 'https' ? 'on' : 'off'),
  QUERY_STRING: ({ query }) => query,
  REMOTE_ADDR: ({ visit }) => visit.remoteAddress,
  REQUEST_FILENAME: fileNameOf,
  REQUEST_METHOD: ({ visit }) => visit.method,
  REQUEST_SCHEME: ({ visit }) => visit.scheme,
  REQUEST_URI: ({ path }) => path,
  SCRIPT_FILENAME: fileNameOf,
  SERVER_NAME: ({ visit }) => hostNameOf(visit),
  SERVER_PORT: ({ visit }) => portOf(visit),
  SERVER_PROTOCOL: ({ visit }) => visit.protocol,
  THE_REQUEST: ({ visit }) => requestLineOf(visit),
};
const HEADER = /^HTTP(?::(.+)|_(ACCEPT|COOKIE|FORWARDED|HOST|REFERER|USER_AGENT))$/;

export function isRewriteVariable(name: string): boolean {
  return Object.hasOwn(VARIABLES, name.toUpperCase()) || HEADER.test(name.toUpperCase());
}

/** One round of a folder's `RewriteRule` lines. Nothing, if they leave the request alone. */
export function rewrite({ folder, base, rules }: Rewriting, passage: Passage): Diversion | Rewritten | undefined {
  const state: State = { ...passage, current: passage.path, query: passage.visit.query, rule: [], condition: [] };
  let [subject, target] = [passage.path.slice(folder.length), passage.path];
  let [status, skips, isFinal, escapes, isChainBroken] = [0, 0, false, true, false];

  for (const { pattern, isNegated, to, conditions, flags } of rules) {
    const captures = skips > 0 || isChainBroken ? undefined : pattern.exec(subject);
    skips = Math.max(skips - 1, 0);
    [state.rule, state.condition] = [captures ?? [], []];
    const asked = 'F' in flags ? 403 : 'G' in flags ? 410 : Number(flags.R ?? 0);
    const applies: boolean =
      captures !== undefined && (captures === null) === isNegated && holdAll(conditions, state, asked >= 400);
    isChainBroken = !applies && 'C' in flags;
    if (!applies) continue;

    if (asked >= 400) return { status: asked };
    if (to !== '-') {
      const { path, query } = splitQuery(expand(to, state, 'B' in flags));
      // A "?" that the visitor sent encoded must not start a query, and a query cannot carry a space.
      if ((query !== undefined && !/\?|%\{/.test(to)) || (!asked && /[\0- ]/.test(query ?? ''))) return { status: 403 };
      const kept = 'QSD' in flags || (query !== undefined && !('QSA' in flags)) ? undefined : state.query;
      state.query = [query, kept].filter(Boolean).join('&') || undefined;
      const isRelative = !path.startsWith('/') && !URL_START.test(path);
      [subject, target, state.current] = isRelative ? [path, base + path, folder + path] : [path, path, path];
      status = asked || status || (URL_START.test(path) ? 302 : 0);
      escapes = !('NE' in flags);
    }
    isFinal = 'END' in flags;
    if (isFinal || 'L' in flags) break;
    skips = Number(flags.S ?? 0);
  }

  const { query } = state;
  if (status === 0) {
    const isSame = target === passage.path && query === passage.visit.query;
    return isSame && !isFinal ? undefined : { path: target, query, isFinal };
  }
  const origin = URL_START.exec(target)?.[0] ?? '';
  const path = escapes ? origin + escapePath(target.slice(origin.length)) : target;
  if (query === undefined) return { status, location: path };
  return { status, location: `${path}?${escapes && query !== passage.visit.query ? escapePath(query) : query}` };
}

/** In a rule that `refuses`, a test of an address that is not known holds. */
function holdAll(conditions: readonly RewriteCondition[], state: State, refuses: boolean): boolean {
  let isMet = false;
  for (const condition of conditions) {
    const isInDoubt = refuses && state.visit.isAddressUnknown && /REMOTE_ADDR/i.test(condition.subject);
    isMet ||= isInDoubt || holds(condition, state) !== condition.isNegated;
    if (condition.orNext) continue;
    if (!isMet) return false;
    isMet = false;
  }
  return true;
}

function holds({ subject, test, isNegated, ignoresCase }: RewriteCondition, state: State): boolean {
  const text = expand(subject, state, false);
  if (typeof test !== 'string') {
    const captures = test.exec(text);
    if (captures && !isNegated) state.condition = captures;
    return captures !== null;
  }
  if (test.startsWith('='))
    return ignoresCase ? lowerAscii(text) === lowerAscii(test.slice(1)) : text === test.slice(1);
  if (!text.startsWith(`${state.documentRoot}/`)) return false;
  const path = text.slice(state.documentRoot.length).replace(/\/+/g, '/');
  if (test === '-d') return state.files.findFolder(path.replace(/\/?$/, '/')) !== undefined;
  const file = state.files.find(path);
  return file !== undefined && (test === '-s' ? file.size > 0 : test === '-l' ? file.realPath !== undefined : true);
}

function expand(text: string, state: State, escapesCaptures: boolean): string {
  return text.replace(REFERENCE, (_, plain?: string, sigil?: string, group?: string, name: string = '') => {
    if (plain !== undefined) return plain;
    if (sigil === undefined) return variable(name.toUpperCase(), state);
    const capture = (sigil === '$' ? state.rule : state.condition)[Number(group)] ?? '';
    return escapesCaptures ? percentEncode(capture, /[^\w ]/g).replaceAll(' ', '+') : capture;
  });
}

function variable(name: string, state: State): string {
  const [, header, known] = HEADER.exec(name) ?? [];
  const key = header ?? known?.replace('_', '-');
  return (key === undefined ? VARIABLES[name]?.(state) : headerOf(state.visit, key.toLowerCase())) ?? '';
}

/** Apache's file name ends at the first segment that is not a folder. */
function fileNameOf({ documentRoot, files, path, current }: State): string {
  if (current !== path) return documentRoot + current;
  let end = path.indexOf('/', 1);
  while (end > 0 && files.findFolder(path.slice(0, end + 1))) end = path.indexOf('/', end + 1);
  return documentRoot + (end > 0 ? path.slice(0, end) : path);
}
