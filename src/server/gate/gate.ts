import { type Listing, type PageRules, type Subrequest, findPage } from '../../runtime/core/files.js';
import { type Visit, variableIn } from '../../runtime/core/visit.js';
import { fromBytes, upperAscii } from '../../text/bytes.js';
import { splitQuery } from '../../text/urls.js';
import type { EtagPart } from '../conditional.js';
import { type Reply, bytesOf, headersDescribing, replyWith, statusReply } from '../reply.js';
import { pathOf, visitOf } from '../visits.js';
import type { PasswordCheck, Verdict } from './access.js';
import { withHeaders } from './headers.js';
import { type Insert, listingReply } from './listing.js';
import { Passage, type Surroundings } from './passage.js';
import { divert, urlOf } from './redirects.js';
import { RuleOverrun } from './regex.js';
import { Router, beside } from './router.js';
import type { FolderRules, Rules, RulesAt } from './rules.js';
import { Shortcut } from './shortcuts.js';

/** The server behind a gate. */
export interface Inside extends Surroundings {
  readonly hasOverlay?: boolean;
  readonly route: (visit: Visit, etag?: readonly EtagPart[]) => Reply | Promise<Reply>;
}

/** A request that the rules have let through. */
interface Admitted extends Visit {
  readonly path: string;
}

const PATH_VARIABLES = ['PATH_INFO', 'DOCUMENT_PATH_INFO', 'PATH_TRANSLATED'];
const ANY_VISIT = visitOf('/');

/** Applies a site's .htaccess rules to each request and to its answer. */
export class Gate implements PageRules {
  readonly rulesAt: RulesAt;
  readonly #router: Router;
  readonly #shortcuts = new Map<string, Shortcut>();
  readonly #varying = new WeakMap<FolderRules, ReadonlySet<string>>();

  constructor(rulesAt: RulesAt, isPassword: PasswordCheck) {
    this.rulesAt = rulesAt;
    this.#router = new Router(rulesAt, isPassword);
  }

  answer(visit: Visit, inside: Inside): Reply | Promise<Reply> {
    const path = pathOf(visit);
    if (path === undefined) return inside.route(visit);
    const shortcut = visit.method === 'GET' && this.#shortcuts.get(path);
    if (shortcut) return this.#take(shortcut, path, visit, inside);
    const plain = this.rulesAt(path) || inside.files.isLenient ? undefined : findPage(inside.files, path);
    if (plain && !plain.realPath && !this.rulesAt(plain.path)) return inside.route({ ...visit, path: plain.path });
    // An overlay can answer for a folder that is named without its slash.
    const isBare = inside.hasOverlay && !path.endsWith('/') && inside.files.findFolder(`${path}/`);
    if (isBare && !this.rulesAt(`${path}/`)) return inside.route(visit);
    const passage = this.#router.follow(new Passage(visit, inside, path, visit.query));
    if (visit.method === 'GET' && Shortcut.fits(path, passage)) this.#shortcuts.set(path, new Shortcut(passage));
    return then(this.#serve(passage, inside), (reply) => this.#explain(reply, passage, inside));
  }

  /** The request as the rules leave it, or their own answer to it. It runs no page. */
  admit(request: Admitted, site: Surroundings): Admitted | Reply {
    const passage = this.#router.follow(new Passage(request, site, request.path, request.query));
    return passage.reply ?? admitted(passage);
  }

  /** The headers that the rules give the file that answers a request, with its type. */
  headersOf(request: Admitted, site: Surroundings): Reply['headers'] {
    const passage = this.#router.follow(new Passage(request, site, request.path, request.query));
    const headers = passage.file ? headersDescribing(passage.file) : {};
    return withHeaders({ status: 200, headers, body: '', diagnostics: [] }, passage).headers;
  }

  /** What the access rules alone say of a request. It throws if a pattern passes a limit. */
  verdictOn(request: Admitted, site: Surroundings): Verdict {
    return this.#router.verdictOn(new Passage(request, site, request.path, request.query));
  }

  /** A request with the variables that the rules give it, whether or not they let it through. */
  withVariables(visit: Visit, site: Surroundings): Visit {
    const path = pathOf(visit);
    const rules = path === undefined ? undefined : this.rulesAt(path);
    if (path === undefined || !rules || this.#varyingIn(rules).size === 0) return visit;
    const passage = new Passage(visit, site, path, visit.query);
    this.#router.follow(passage);
    return { ...visit, variables: passage.variables };
  }

  variableOf(path: string, name: string): string | boolean {
    const rules = this.rulesAt(path);
    return (
      rules !== undefined &&
      (this.#varyingIn(rules).has(upperAscii(name)) || (variableIn(rules.variables, name) ?? false))
    );
  }

  namesOfVariables(path: string): string[] {
    const rules = this.rulesAt(path);
    return rules ? namesSetBy(rules) : [];
  }

  couldDivert(include: Subrequest, files: Listing, documentRoot: string): boolean {
    if (!this.rulesAt(include.path)) return false;
    try {
      return this.#router.couldDivert(passageOf(include, ANY_VISIT, { files, documentRoot }), include.includer);
    } catch (error) {
      if (error instanceof RuleOverrun) return true;
      throw error;
    }
  }

  divert(include: Subrequest, visit: Visit, site: Surroundings): string {
    const passage = this.#router.follow(passageOf(include, visit, site));
    if (passage.reply) return String(passage.reply.status);
    return urlOf(answeringPath(passage), passage.query) + (passage.variables.REDIRECT_URL === undefined ? '' : '#');
  }

  #take(shortcut: Shortcut, path: string, visit: Visit, inside: Inside): Reply | Promise<Reply> {
    // V8 is several times slower where a spread is followed by a new key.
    const settled = Object.assign({}, visit, { path: shortcut.path, variables: shortcut.variables });
    return then(inside.route(settled, shortcut.etag), (reply) => {
      const known = shortcut.dressed(reply, inside.now);
      if (known) return known;
      const passage = this.#router.follow(new Passage(visit, inside, path, visit.query));
      if (reply.isStandard) return this.#explain(reply, passage, inside);
      const dressed = dress(reply, passage);
      shortcut.keep(reply, dressed, passage);
      return dressed;
    });
  }

  #serve(passage: Passage, inside: Inside): Reply | Promise<Reply> {
    const { reply, rules, isFolder, path, method } = passage;
    if (reply) return reply;
    if (isFolder && rules.listsFolders && method !== 'POST' && method !== 'OPTIONS') return this.#list(passage, inside);
    // The rules have declined to add the slash.
    if (isFolder && !path.endsWith('/')) return statusReply(403);
    return inside.route(admitted(passage), rules.etag);
  }

  async #list(passage: Passage, inside: Inside): Promise<Reply> {
    const { listing: { header, readme, options } = {} } = passage.rules;
    const isOpen = (path: string): boolean => {
      const entry = passage.movedTo(path, 1);
      return !!options?.showforbidden || this.#router.verdictOn(entry).status === 200;
    };
    return listingReply(
      passage,
      isOpen,
      await this.#insert(header, passage, inside),
      await this.#insert(readme, passage, inside),
    );
  }

  async #insert(url: string | undefined, listing: Passage, inside: Inside): Promise<Insert | undefined> {
    const start = url === undefined ? undefined : beside(listing, url);
    const passage = start && this.#router.follow(start);
    const type = passage?.reply ? undefined : passage?.file?.type;
    if (!passage || !type?.startsWith('text/')) return undefined;
    const reply = await inside.route({ ...admitted(passage), method: 'GET', isUnconditional: true });
    if (reply.status !== 200) return undefined;
    return {
      text: fromBytes(await bytesOf(reply)),
      isHtml: type.startsWith('text/html'),
      diagnostics: reply.diagnostics,
    };
  }

  /** Puts the `ErrorDocument` in the place of the server's own words. If that fails too, those words stay. */
  #explain(reply: Reply, passage: Passage, inside: Inside): Reply | Promise<Reply> {
    const { status, isVacant } = reply;
    const document = reply.isStandard ? passage.rules.errorDocuments[status] : undefined;
    if (document === undefined) return dress(reply, passage);
    const replace = ({ headers, body, diagnostics }: Reply): Reply => {
      const { 'content-type': _, ...kept } = reply.headers;
      return {
        status,
        isVacant,
        headers: { ...kept, ...headers },
        body,
        diagnostics: [...reply.diagnostics, ...diagnostics],
      };
    };
    if (/^[a-z]+:\S+$/i.test(document))
      return dress(status === 401 ? reply : divert({ status: 302, location: document }), passage);
    if (!/^\/\S*$/.test(document))
      return dress(
        { ...replace(replyWith(200, 'text/html; charset=iso-8859-1', document)), isStandard: true },
        passage,
      );

    const target = beside(passage, document);
    if (!target) return dress(reply, passage);
    const start = passage.redirectedTo(target.path, status);
    start.set('REDIRECT_REQUEST_METHOD', passage.method);
    start.query = splitQuery(document).query;
    start.visit = { ...passage.visit, method: 'GET', body: undefined, isUnconditional: true };
    const last = this.#router.follow(start);
    return then(this.#serve(last, inside), (page) =>
      page.status === 200 ? dress(replace(page), last) : dress(reply, passage),
    );
  }

  /** In upper case: the variables whose values can differ from one request for a page to the next. */
  #varyingIn(rules: FolderRules): ReadonlySet<string> {
    let names = this.#varying.get(rules);
    if (!names)
      this.#varying.set(rules, (names = new Set(namesSetBy({ ...rules, variables: undefined }).map(upperAscii))));
    return names;
  }
}

/** The names of the variables that some rule can set. */
export function namesSetBy(rules: Rules & Pick<FolderRules, 'sections'>): string[] {
  const { marks = [], rewriting, variables = {}, acceptsPathInfo, sections = [] } = rules;
  const settings = [
    ...marks.flatMap(({ names }) => names),
    ...(rewriting?.rules.flatMap((rule) => rule.variables ?? []) ?? []),
  ];
  return [
    ...settings.map((setting) => setting.replace(/^!|[=:][^]*/g, '')),
    ...Object.keys(variables),
    ...(acceptsPathInfo ? PATH_VARIABLES : []),
    ...sections.flatMap((section) => namesSetBy(section.rules)),
  ];
}

function admitted(passage: Passage): Admitted {
  const { pathInfo, site } = passage;
  const path = answeringPath(passage);
  const ofPath = path !== passage.path && {
    PATH_INFO: pathInfo,
    DOCUMENT_PATH_INFO: pathInfo,
    PATH_TRANSLATED: site.documentRoot + pathInfo,
  };
  return passage.handedOn(path, { ...passage.variables, ...ofPath });
}

/** Text after a file's name leads to no file, unless the rules accept it. */
function answeringPath({ path, name, file, rules }: Passage): string {
  return file && rules.acceptsPathInfo ? name : path;
}

function passageOf({ path, query }: Subrequest, visit: Visit, site: Surroundings): Passage {
  return Object.assign(new Passage(visit, site, path, query), { depth: 1, isInclude: true });
}

function dress(reply: Reply, passage: Passage): Reply {
  try {
    return withHeaders(reply, passage);
  } catch (error) {
    if (error instanceof RuleOverrun) return statusReply(500, {}, [error.report]);
    throw error;
  }
}

function then(reply: Reply | Promise<Reply>, next: (ready: Reply) => Reply | Promise<Reply>): Reply | Promise<Reply> {
  return reply instanceof Promise ? reply.then(next) : next(reply);
}
