import { lowerAscii } from '../../text/bytes.js';
import type { PageContext } from '../core/page.js';
import { type Visit, headerOf, variableIn } from '../core/visit.js';

type TextField = { [Name in keyof Visit]-?: Visit[Name] extends string ? Name : never }[keyof Visit];

/** A rewrite, an error document or a password of any folder can set these. */
const SET_ON_THE_WAY = /^(REDIRECT_|REMOTE_USER$|AUTH_TYPE$)/;

const askQuery = (visit: Visit): string | undefined => visit.query;

export function header(page: PageContext, name: string): string | undefined {
  const key = lowerAscii(name);
  return page.ask((visit) => headerOf(visit, key));
}

/** The query of the page's request, without its `?`. */
export function requestQuery(page: PageContext): string | undefined {
  return page.ask(askQuery);
}

/** The query of the running file: an include has its own. */
export function frameQuery(page: PageContext): string | undefined {
  return page.frame.depth === 0 ? requestQuery(page) : page.frame.query;
}

/** What the site's rules have set. A page depends on the request for it only if requests can differ in it. */
export function ruleVariable(page: PageContext, name: string): string | undefined {
  const fixed = !SET_ON_THE_WAY.test(name)
    ? (page.world.files.rules?.variableOf(page.entry.path, name) ?? false)
    : true;
  if (fixed === true) return page.ask(({ variables }) => variableIn(variables, name));
  return fixed === false ? undefined : fixed;
}

/** The page's path, with any text that followed it in the request. */
export function documentUri(page: PageContext): string {
  return page.entry.path + (ruleVariable(page, 'PATH_INFO') ?? '');
}

/** A reader of one field of the request. */
export function field(name: TextField): (page: PageContext) => string {
  const question = (visit: Visit): string => visit[name];
  return (page) => page.ask(question);
}
