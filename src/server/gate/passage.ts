import { upperAscii } from '../../text/bytes.js';
import type { Listing, SiteFile } from '../../runtime/core/files.js';
import { type Visit, headerOf, variableIn } from '../../runtime/core/visit.js';
import type { Reply } from '../reply.js';
import type { FolderRules } from './rules.js';

/** What the rules can look at beside the request. */
export interface Surroundings {
  readonly files: Listing;
  readonly documentRoot: string;
  /** Milliseconds since 1970, if the clock stands still. */
  readonly now?: number;
  readonly timeZone?: string;
}

/** What all the passages of one visit share. */
class Journey {
  /** The lines of `Set-Cookie`, by the cookie's name. */
  readonly cookies = new Map<string, string>();
  /** The request's headers on which the answer depends. */
  readonly vary = new Set<string>();
  /** The variables, in upper case, that were set or left unset by a test of an address that is not known. */
  readonly doubtful = new Set<string>();
  /** How often such an address, or such a variable, has been read. */
  guesses = 0;
  /** Whether a rewrite had the flag `END`. */
  isEnded = false;
  /** Whether the rules have read or changed more of the request than its method and its path. */
  readsRequest = false;
  /** The time, in seconds since 1970, once they have read it. */
  second: number | undefined;
}

export const NO_RULES: FolderRules = { redirects: [], errorDocuments: {}, marks: [], access: { GET: [], POST: [] } };

/** The way of one path through the rules. A rewrite, an index file and an error page each get another, as in Apache. */
export class Passage {
  readonly site: Surroundings;
  /** Decoded and normalised. */
  readonly path: string;
  /** The start of `path`, up to the first segment that is no folder. The rest is `pathInfo`. */
  readonly name: string;
  readonly pathInfo: string;
  readonly file: SiteFile | undefined;
  readonly isFolder: boolean;
  journey = new Journey();
  /** How many look-ups enclose it. Above 0, it is what Apache calls a subrequest. */
  depth = 0;
  /** Whether a page asks for it. Then the variables of the visit count as set. */
  isInclude = false;
  rules = NO_RULES;
  variables: Record<string, string> = {};
  /** The headers that have been read since this was last emptied. */
  headersRead: string[] = [];
  /** The rules' own answer. */
  reply: Reply | undefined;
  /** Where a rewrite sends it, as a URL's path. */
  onward: string | undefined;
  /** The type that a rewrite has given it. */
  type: string | undefined;
  /** Set if MultiViews chose the file. */
  isNegotiated = false;
  #visit: Visit;
  #query: string | undefined;

  constructor(visit: Visit, site: Surroundings, path: string, query: string | undefined) {
    const { files } = site;
    this.#visit = visit;
    this.#query = query;
    this.site = site;
    this.path = path;
    const file = path.endsWith('/') ? undefined : files.find(path);
    this.isFolder = !file && files.findFolder(path.replace(/\/?$/, '/')) !== undefined;
    let end = file || this.isFolder ? -1 : path.indexOf('/', 1);
    while (end > 0 && files.findFolder(path.slice(0, end + 1))) end = path.indexOf('/', end + 1);
    this.name = end > 0 ? path.slice(0, end) : path;
    this.pathInfo = path.slice(this.name.length);
    this.file = end > 0 ? files.find(this.name) : file;
  }

  get visit(): Visit {
    this.journey.readsRequest = true;
    return this.#visit;
  }

  set visit(visit: Visit) {
    this.journey.readsRequest = true;
    this.#visit = visit;
  }

  get query(): string | undefined {
    this.journey.readsRequest = true;
    return this.#query;
  }

  set query(query: string | undefined) {
    this.journey.readsRequest = true;
    this.#query = query;
  }

  get method(): string {
    return this.isInclude ? 'GET' : this.#visit.method;
  }

  /** The same request for another path, with all that has been learnt. */
  movedTo(path: string, depth = this.depth): Passage {
    const { site, journey, isInclude } = this;
    const variables = { ...this.variables };
    return Object.assign(new Passage(this.#visit, site, path, this.#query), { journey, isInclude, depth, variables });
  }

  /** The request as the rules have left it, for the page. That does not count as their reading it. */
  handedOn(path: string, variables: Visit['variables']): Visit & { readonly path: string } {
    return Object.assign({}, this.#visit, { path, query: this.#query, variables });
  }

  /** An internal redirect, which puts `REDIRECT_` before the name of each variable. */
  redirectedTo(path: string, status: number): Passage {
    const next = this.movedTo(path);
    const { doubtful } = this.journey;
    for (const name of Array.from(doubtful)) doubtful.add(`REDIRECT_${name}`);
    next.variables = Object.fromEntries(Object.entries(this.variables).map(([key, text]) => [`REDIRECT_${key}`, text]));
    next.set('REDIRECT_STATUS', String(status));
    next.set('REDIRECT_URL', this.path);
    next.set('REDIRECT_QUERY_STRING', this.query);
    return next;
  }

  end(reply: Reply): this {
    this.reply = reply;
    return this;
  }

  get(name: string): string | undefined {
    if (this.journey.doubtful.has(upperAscii(name))) this.journey.guesses++;
    return variableIn(this.variables, name) ?? (this.isInclude ? variableIn(this.visit.variables, name) : undefined);
  }

  /** With no value, it unsets. */
  set(name: string, value: string | undefined): void {
    const key = Object.keys(this.variables).find((each) => upperAscii(each) === upperAscii(name)) ?? name;
    if (value === undefined) delete this.variables[key];
    else this.variables[key] = value;
  }

  /** Whether a variable is set or, with a `!` before its name, is not. */
  has(name: string): boolean {
    return name.startsWith('!') ? this.get(name.slice(1)) === undefined : this.get(name) !== undefined;
  }

  header(name: string): string | undefined {
    const key = name.toLowerCase();
    if (key !== 'host') this.headersRead.push(name);
    return headerOf(this.visit, key);
  }

  /** Makes the answer say that it depends on the headers that have been read. */
  varyByHeadersRead(): void {
    for (const name of this.headersRead.splice(0)) this.journey.vary.add(name);
  }

  address(): string {
    if (this.visit.isAddressUnknown) this.journey.guesses++;
    return this.visit.remoteAddress;
  }

  /** The result of a test, or nothing if that rests on an address that is not known. */
  surely(test: () => boolean): boolean | undefined {
    const { guesses } = this.journey;
    const holds = test();
    return guesses === this.journey.guesses ? holds : undefined;
  }

  /** Seconds since 1970. */
  now(): number {
    return (this.journey.second ??= Math.floor((this.site.now ?? Date.now()) / 1000));
  }

  /** The site's path for a name on the old server's disk. */
  pathOfFileName(fileName: string): string | undefined {
    const { documentRoot } = this.site;
    return fileName.startsWith(`${documentRoot}/`)
      ? fileName.slice(documentRoot.length).replace(/\/+/g, '/')
      : undefined;
  }

  /** A test such as `-f` of a name on the old server's disk. */
  testFile(letter: string, fileName: string): boolean {
    const { files } = this.site;
    const path = this.pathOfFileName(fileName);
    if (path === undefined) return false;
    if ('de'.includes(letter) && files.findFolder(path.replace(/\/?$/, '/'))) return true;
    const file = letter === 'd' ? undefined : files.find(path);
    return file !== undefined && (letter === 's' ? file.size > 0 : 'lLh'.includes(letter) ? !!file.realPath : true);
  }
}
