import { fromBytes, fromUnicode, toUnicode } from '../../text/bytes.js';
import type { PageContext } from './page.js';
import { headerOf } from './visit.js';

/** What a function that stands in for a program is told. */
export interface ProgramCall {
  /** The page that was requested. */
  readonly page: string;
  readonly method: string;
  /** The include's own query, or else the request's, still encoded. */
  readonly query: string;
  /** Of a POST. */
  readonly body: string | undefined;
  readonly address: string;
  header(name: string): string | undefined;
  /** A variable that the page has set. */
  variable(name: string): string | undefined;
}

/** A string is sent as UTF-8. */
export type ProgramHook = (call: ProgramCall) => string | Uint8Array;

/** By a program's path or command. A string is a fixed output. Both are byte text. */
export type Hooks = ReadonlyMap<string, string | ProgramHook>;

export function outputOfHook(page: PageContext, name: string): string {
  const hook = page.world.hooks?.get(name) ?? '';
  if (typeof hook === 'string') return hook;
  page.isRepeatable = false;
  const unicode = (text: string | undefined): string | undefined => text && toUnicode(text);
  const output: unknown = hook({
    page: toUnicode(page.entry.path),
    method: page.ask(({ method }) => method),
    query: toUnicode(page.frame.query ?? page.ask(({ query }) => query) ?? ''),
    body: unicode(page.ask(({ body }) => body)),
    address: page.ask(({ remoteAddress }) => remoteAddress),
    header: (header) => unicode(page.ask((visit) => headerOf(visit, header.toLowerCase()))),
    variable: (variable) => unicode(page.get(fromUnicode(variable))),
  });
  if (typeof output === 'string') return fromUnicode(output);
  if (output instanceof Uint8Array) return fromBytes(output);
  // An include cannot wait, and a rejection that nobody hears would end the process.
  if (output instanceof Promise) output.catch(() => {});
  throw new TypeError(`the hook for ${toUnicode(name)} must return a string or bytes, and at once.`);
}
