import { lowerAscii } from '../../text/bytes.js';
import type { PageContext } from '../core/page.js';
import { type Visit, headerOf } from '../core/visit.js';

type TextField = { [Name in keyof Visit]-?: Visit[Name] extends string ? Name : never }[keyof Visit];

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

/** What a rewrite, an error document or a password has set. */
export function ruleVariable(page: PageContext, name: string): string | undefined {
  return page.ask(({ variables }) => variables?.[name]);
}

/** A reader of one field of the request. */
export function field(name: TextField): (page: PageContext) => string {
  const question = (visit: Visit): string => visit[name];
  return (page) => page.ask(question);
}
