import { lowerAscii, upperAscii } from '../../text/bytes.js';
import type { PageContext } from '../core/page.js';
import { nameOf } from '../../text/urls.js';
import { hostNameOf, portOf } from '../core/visit.js';
import { escapeHtml, unescapeUrl } from './encodings.js';
import { documentUri, field, header, ruleVariable } from './request.js';

export type Reader = (page: PageContext) => string | undefined;

/** What differs between the servers that follow CGI's names. */
export interface Server {
  readonly software: string;
  readonly query: Reader;
  readonly date: (page: PageContext, seconds: number, zone: 'local' | 'gmt') => string;
  readonly extras: Readonly<Record<string, Reader>>;
}

const HEADER_VARIABLE = /^HTTP_([A-Z\d_]+)$/;
const RULE_VARIABLES = ['REDIRECT_STATUS', 'REDIRECT_URL', 'REDIRECT_QUERY_STRING', 'REMOTE_USER', 'AUTH_TYPE'];
/** Credentials are withheld, and the two that describe the body have variables of their own. */
const WITHHELD = ['authorization', 'proxy', 'proxy-authorization', 'content-length', 'content-type'];

/** The variables that a server sets before a page runs. Each is computed only if it is read. */
export class Environment {
  readonly #readers: ReadonlyMap<string, Reader>;

  constructor(server: Server) {
    this.#readers = new Map(Object.entries({ ...standardReaders(server), ...server.extras }));
  }

  /** Whether the server may set a variable of this name. */
  has(name: string): boolean {
    const key = upperAscii(name);
    return this.#readers.has(key) || HEADER_VARIABLE.test(key);
  }

  /** What the page has set, or else the server's value. */
  get(page: PageContext, name: string): string | undefined {
    return page.get(name) ?? this.#read(page, upperAscii(name));
  }

  /** A `NAME=value` line for each variable: the headers, the server's, and then the page's own. */
  print(page: PageContext): string {
    const headerNames = page.ask((visit) => Object.keys(visit.headers).join(' ')).split(' ');
    const headers = headerNames.map((name) =>
      upperAscii(/^content-(length|type)$/.test(name) ? name : `http-${name}`).replaceAll('-', '_'),
    );
    const names = new Map<string, string>();
    const ofRules = page.world.files.rules?.namesOfVariables(page.entry.path) ?? [];
    const redirected = page.ask(({ variables = {} }) =>
      Object.keys(variables)
        .filter((name) => name.startsWith('REDIRECT_') && !RULE_VARIABLES.includes(name))
        .join(' '),
    );
    for (const name of [...redirected.split(' ').filter(Boolean), ...ofRules, ...headers, ...this.#readers.keys()]) {
      if (this.#read(page, upperAscii(name)) !== undefined) names.set(lowerAscii(name), name);
    }
    for (const [key, { name }] of page.variables) if (!names.has(key)) names.set(key, name);
    let text = '';
    for (const name of names.values()) {
      text += escapeHtml(`${name}=${this.get(page, name)}\n`);
      // The write will refuse it.
      if (text.length > page.world.settings.limits.outputBytes) break;
    }
    return text;
  }

  #read(page: PageContext, key: string): string | undefined {
    const reader = this.#readers.get(key);
    if (reader) return reader(page) ?? (RULE_VARIABLES.includes(key) ? undefined : ruleVariable(page, key));
    const name = HEADER_VARIABLE.exec(key)?.[1]?.toLowerCase().replaceAll('_', '-');
    return (name === undefined || WITHHELD.includes(name) ? undefined : header(page, name)) ?? ruleVariable(page, key);
  }
}

/**
 * Sets a variable that hides one of the server's, or whose name is computed.
 * @builtin sets
 * @role stores
 */
export function setVariable(page: PageContext, name: string, value: string): void {
  page.set(name, value);
}

export function secondsNow(page: PageContext): number {
  return Math.floor(page.now() / 1000);
}

/** In the order in which Apache's `#printenv` lists them. */
function standardReaders({ software, query, date }: Server): Record<string, Reader> {
  const root: Reader = (page) => page.world.settings.documentRoot;
  return {
    CONTENT_TYPE: (page) => header(page, 'content-type'),
    CONTENT_LENGTH: (page) => header(page, 'content-length'),
    HTTPS: (page) => page.ask(({ scheme }) => (scheme === 'https' ? 'on' : undefined)),
    ...Object.fromEntries(RULE_VARIABLES.map((name): [string, Reader] => [name, (page) => ruleVariable(page, name)])),
    SERVER_SIGNATURE: () => '',
    SERVER_SOFTWARE: () => software,
    SERVER_NAME: (page) => page.ask(hostNameOf),
    SERVER_ADDR: field('localAddress'),
    SERVER_PORT: (page) => page.ask(portOf),
    REMOTE_ADDR: field('remoteAddress'),
    DOCUMENT_ROOT: root,
    REQUEST_SCHEME: field('scheme'),
    CONTEXT_PREFIX: () => '',
    CONTEXT_DOCUMENT_ROOT: root,
    SERVER_ADMIN: () => '[no address given]',
    SCRIPT_FILENAME: ({ world, entry }) => world.settings.documentRoot + entry.path,
    REMOTE_PORT: field('remotePort'),
    GATEWAY_INTERFACE: () => 'CGI/1.1',
    SERVER_PROTOCOL: field('protocol'),
    REQUEST_METHOD: field('method'),
    QUERY_STRING: (page) => query(page) ?? '',
    REQUEST_URI: field('target'),
    SCRIPT_NAME: ({ entry }) => entry.path,
    DATE_LOCAL: (page) => date(page, secondsNow(page), 'local'),
    DATE_GMT: (page) => date(page, secondsNow(page), 'gmt'),
    LAST_MODIFIED: (page) => date(page, page.entry.modified, 'local'),
    DOCUMENT_URI: documentUri,
    DOCUMENT_ARGS: (page) => page.ask((visit) => visit.query) ?? '',
    USER_NAME: () => '<unknown>',
    DOCUMENT_NAME: ({ entry }) => nameOf(entry.path),
    QUERY_STRING_UNESCAPED(page) {
      const text = query(page);
      return text && unescapeUrl(text).replace(/[\n"$&'()*;<>?[\\\]^`{|}~]/g, '\\$&');
    },
  };
}
