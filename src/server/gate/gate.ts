import { type Listing, findPage } from '../../runtime/core/files.js';
import { decodePath, normalisePath, percentEncode, splitQuery } from '../../text/urls.js';
import type { Visit } from '../../runtime/core/visit.js';
import { type Reply, replyWith, statusReply } from '../reply.js';
import { pathOf } from '../visits.js';
import { type PasswordCheck, judge } from './access.js';
import { type Diversion, redirect } from './redirects.js';
import { RuleOverrun } from './regex.js';
import { rewrite } from './rewrite.js';
import type { RulesAt } from './rules.js';

/** The server behind a gate. */
export interface Inside {
  readonly files: Listing;
  readonly documentRoot: string;
  readonly route: (visit: Visit) => Reply | Promise<Reply>;
}

/** A request that the rules have let through. */
interface Admitted extends Visit {
  readonly path: string;
}

const MAX_REWRITES = 10;

/** Applies a site's .htaccess rules to each request, in Apache's order: access, rewrites, redirects, index, error pages. */
export class Gate {
  readonly rulesAt: RulesAt;
  readonly #isPassword: PasswordCheck;

  constructor(rulesAt: RulesAt, isPassword: PasswordCheck) {
    this.rulesAt = rulesAt;
    this.#isPassword = isPassword;
  }

  answer(visit: Visit, inside: Inside): Reply | Promise<Reply> {
    const path = pathOf(visit);
    if (path === undefined) return inside.route(visit);
    const outcome = this.admit({ ...visit, path }, inside);
    const reply = 'status' in outcome ? outcome : inside.route(outcome);
    return reply instanceof Promise
      ? reply.then((ready) => this.#explain(ready, visit, path, inside))
      : this.#explain(reply, visit, path, inside);
  }

  /** The request as the rules leave it, or their own answer to it. It runs no page. */
  admit(request: Admitted, inside: Omit<Inside, 'route'>): Admitted | Reply {
    try {
      return this.#applyRules(request, inside);
    } catch (error) {
      if (error instanceof RuleOverrun) return statusReply(500, {}, [error.report]);
      throw error;
    }
  }

  #applyRules(request: Admitted, { files, documentRoot }: Omit<Inside, 'route'>): Admitted | Reply {
    let [visit, mayRewrite] = [request, true];
    for (let round = 0; round <= MAX_REWRITES; round++) {
      const { path } = visit;
      const file = findPage(files, path);
      // A folder's own rules hold for its name without the slash too.
      const isBareFolder = !file && !path.endsWith('/') && files.findFolder(`${path}/`) !== undefined;
      const rules = this.rulesAt(isBareFolder ? `${path}/` : path);
      for (const guarded of file?.realPath && file.path === path ? [path, file.realPath] : [path]) {
        const own = guarded === path ? rules : this.rulesAt(guarded);
        const verdict = own && judge(own, guarded, visit, this.#isPassword);
        if (verdict?.status === 403) return statusReply(403);
        if (verdict?.status === 401) return statusReply(401, { 'www-authenticate': challenge(verdict.realm) });
        if (verdict?.user !== undefined)
          visit = withVariables(visit, { AUTH_TYPE: 'Basic', REMOTE_USER: verdict.user });
      }

      const rewriting = mayRewrite && path.startsWith(rules?.rewriting?.folder ?? '') ? rules?.rewriting : undefined;
      const rewritten = rewriting && rewrite(rewriting, { visit, path, files, documentRoot });
      if (rewritten && 'status' in rewritten) return divert(rewritten);
      const redirected = rules && redirect(rules.redirects, path, visit.query);
      if (redirected) return divert(redirected);

      const spelt = files.isLenient && !rewritten ? (files.spell?.(path) ?? path) : path;
      // The file's own spelling faces every rule anew, even after a rewrite that was to be the last.
      if (spelt !== path) [visit, mayRewrite] = [{ ...visit, path: spelt }, true];
      else if (rewritten) {
        const next = normalisePath(rewritten.path);
        if (next === undefined) return statusReply(400);
        mayRewrite = !rewritten.isFinal && next !== path;
        const origin = next === path ? visit : redirectedFrom(visit, 200);
        visit = { ...origin, path: next, query: rewritten.query };
      } else if (file && file.path !== path) visit = { ...visit, path: file.path };
      else return visit;
    }
    return statusReply(500);
  }

  /** Puts the `ErrorDocument` in the place of the server's own words. If that fails too, those words stay. */
  #explain(reply: Reply, visit: Visit, path: string, inside: Inside): Reply | Promise<Reply> {
    const document = reply.isStandard ? this.rulesAt(path)?.errorDocuments[reply.status] : undefined;
    if (document === undefined) return reply;
    const replace = ({ headers, body, diagnostics }: Reply): Reply => ({
      status: reply.status,
      headers: { ...reply.headers, ...headers },
      body,
      diagnostics: [...reply.diagnostics, ...diagnostics],
    });
    if (/^[a-z]+:\S+$/i.test(document))
      return reply.status === 401 ? reply : divert({ status: 302, location: document });
    if (!/^\/\S*$/.test(document)) return replace(replyWith(200, 'text/html; charset=iso-8859-1', document));

    const { path: written, query } = splitQuery(document);
    const target = normalisePath(decodePath(written) ?? written);
    if (target === undefined) return reply;
    const asked = redirectedFrom({ ...visit, path }, reply.status);
    const outcome = this.admit({ ...asked, method: 'GET', body: undefined, path: target, query }, inside);
    const page = 'status' in outcome ? outcome : inside.route(outcome);
    const choose = (ready: Reply): Reply => (ready.status === 200 ? replace(ready) : reply);
    return page instanceof Promise ? page.then(choose) : choose(page);
  }
}

function withVariables(visit: Admitted, variables: Visit['variables']): Admitted {
  return { ...visit, variables: { ...visit.variables, ...variables } };
}

function redirectedFrom(visit: Admitted, status: number): Admitted {
  return withVariables(visit, {
    REDIRECT_STATUS: String(status),
    REDIRECT_URL: visit.path,
    REDIRECT_QUERY_STRING: visit.query,
  });
}

function divert({ status, location }: Diversion): Reply {
  if (location === undefined) return statusReply(status);
  // A path that starts with two slashes, or with a backslash, would be read as another host.
  return statusReply(status, { location: percentEncode(location.replace(/^\/+/, '/'), /[^!-~]|\\/g) });
}

function challenge(realm: string): string {
  return `Basic realm="${realm.replace(/["\\]/g, '\\$&').replace(/[\0-\x1f\x7f]/g, ' ')}"`;
}
