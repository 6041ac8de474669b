import { fromUnicode, toUnicode } from '../../text/bytes.js';
import type { Files, SiteFile, Template } from '../core/files.js';
import { PageContext } from '../core/page.js';
import { PageEnd } from '../core/problem.js';
import type { Visit } from '../core/visit.js';
import type { Settings } from '../core/world.js';

export type Variables = Readonly<Record<string, string | number | undefined>>;

export interface TemplateOptions {
  /** The query string that the template sees, without its `?`. */
  readonly query?: string;
  readonly now?: Date;
  readonly timeZone?: string;
}

/** An imported template: it takes the variables that are set at its start, and gives its output. */
export type TemplateFunction<Own = Variables> = (variables?: Own, options?: TemplateOptions) => string;

/** The part of a site that one template can reach. */
export interface Excerpt extends Pick<Files, 'indexNames' | 'parsed'> {
  readonly settings: Settings;
  /** The template itself comes first. */
  readonly files: readonly [SiteFile, ...SiteFile[]];
}

/** What a bundler's plugin makes of an imported template. It needs no server, and runs in a browser too. */
export function templateFunction(
  { settings, files: all, ...listing }: Excerpt,
  templates: Readonly<Record<string, Template>>,
): TemplateFunction {
  const [entry] = all;
  const files: Files = {
    ...listing,
    find: (path) => all.find((file) => file.path === path),
    findFolder: (path) => all.find((file) => file.path.startsWith(path)),
    template: (path) => templates[path] ?? leftOut(path),
    textOf: leftOut,
  };
  return (variables = {}, { query, now, timeZone = settings.timeZone } = {}) => {
    const world = { files, settings, now: now?.getTime(), timeZone, log: console.error };
    const page = new PageContext(world, entry, visitOf(entry.path, query && fromUnicode(query)));
    for (const [name, value] of Object.entries(variables))
      if (value !== undefined) page.set(fromUnicode(name), fromUnicode(String(value)));
    try {
      void files.template(entry.path)(page);
    } catch (error) {
      if (!(error instanceof PageEnd)) throw error;
    }
    return toUnicode(page.output);
  };
}

function visitOf(path: string, query: string | undefined): Visit {
  return {
    method: 'GET',
    scheme: 'http',
    protocol: 'HTTP/1.1',
    target: query === undefined ? path : `${path}?${query}`,
    query,
    headers: { host: 'localhost' },
    remoteAddress: '127.0.0.1',
    remotePort: '0',
    localAddress: '127.0.0.1',
  };
}

function leftOut(path: string): never {
  throw new Error(`${toUnicode(path)} is not in the bundle, as no include names it.`);
}
