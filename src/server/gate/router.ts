import { findPage } from '../../runtime/core/files.js';
import { decodePath, folderOf, nameOf, normalisePath, splitQuery } from '../../text/urls.js';
import { type Reply, statusReply } from '../reply.js';
import { type PasswordCheck, type Verdict, judge } from './access.js';
import { surelyHolds } from './expressions.js';
import { editRequest } from './headers.js';
import { applyMarks } from './marks.js';
import { mergeRules } from './merge.js';
import { choose, isVariant, namesakesOf } from './negotiation.js';
import { NO_RULES, Passage } from './passage.js';
import { divert, redirect, urlOf } from './redirects.js';
import { RuleOverrun } from './regex.js';
import { couldRewrite, finalStatusOf, rewrite } from './rewrite.js';
import type { FolderRules, Rewriting, RulesAt, Section } from './rules.js';

const MAX_REWRITES = 10;
/** An index file or a fallback can name a folder, or a file that is missing too. */
const MAX_DEPTH = 3;

/** Finds what answers for a path, in Apache's order: variables, access, MultiViews, rewrites, redirects, index files. */
export class Router {
  readonly #rulesAt: RulesAt;
  readonly #isPassword: PasswordCheck;

  constructor(rulesAt: RulesAt, isPassword: PasswordCheck) {
    this.#rulesAt = rulesAt;
    this.#isPassword = isPassword;
  }

  /** The last passage of a request. It has a `reply`, or else its `name` is to answer. */
  follow(start: Passage): Passage {
    let passage = start;
    try {
      for (let round = 0; round <= MAX_REWRITES; round++) {
        passage = this.#lookUp(passage);
        const { reply, onward, path, site } = passage;
        if (reply) return passage;
        if (onward !== undefined) {
          // Apache reads the target as a new request's, and so decodes it once more.
          const next = normalisePath(decodePath(onward) ?? onward);
          if (next === undefined) return passage.end(statusReply(400));
          passage = passage.redirectedTo(next, 200);
          continue;
        }
        const spelt = (site.files.isLenient && site.files.spell?.(path)) || path;
        if (spelt === path) return passage;
        // The file's own spelling faces every rule anew, even after a rewrite that was to be the last.
        passage.journey.isEnded = false;
        passage = passage.movedTo(spelt);
      }
      return passage.end(statusReply(500));
    } catch (error) {
      if (error instanceof RuleOverrun) return passage.end(statusReply(500, {}, [error.report]));
      throw error;
    }
  }

  /** What the access rules alone say. */
  verdictOn(passage: Passage): Verdict {
    passage.rules = this.#rulesFor(passage);
    if (passage.depth === 0) applyMarks(passage.rules.marks, passage);
    return this.#judge(passage);
  }

  /** Whether some request could make the rules do more with an include than find its file. It reads nothing of the visit. */
  couldDivert(passage: Passage, includer: string): boolean {
    const { visit, site, path, query } = passage;
    const rules = (passage.rules = this.#rulesFor(passage, ({ when }) => when === undefined));
    const rewriting = rewritingOf(passage);
    const isShared = rewriting && this.#rulesAt(includer)?.rewriting?.folder === rewriting.folder;
    const index = passage.isFolder ? findPage(site.files, path) : undefined;
    return (
      (rules.sections ?? []).some((section) => section.when && rewritesIncludes(section)) ||
      (rewriting !== undefined &&
        couldRewrite(rewriting, passage, isShared ? new Passage(visit, site, includer, query) : undefined)) ||
      rules.redirects.some(({ word }) => word) ||
      redirect(passage) !== undefined ||
      namesakesOf(passage).length > 0 ||
      (index ? this.couldDivert(passage.movedTo(index.path), includer) : isServedOtherwise(passage))
    );
  }

  #lookUp(passage: Passage): Passage {
    // An include is held to the access rules by the guards of the two files.
    if (passage.isInclude)
      passage.rules = this.#rulesFor(passage, (section) => !section.when || rewritesIncludes(section));
    const verdict = passage.isInclude ? undefined : this.verdictOn(passage);
    if (verdict?.status === 403) return passage.end(statusReply(403));
    if (verdict?.status === 401) return passage.end(statusReply(401, { 'www-authenticate': challenge(verdict.realm) }));
    if (verdict?.user !== undefined) {
      passage.set('AUTH_TYPE', 'Basic');
      passage.set('REMOTE_USER', verdict.user);
    }
    const namesakes = namesakesOf(passage);
    if (namesakes.length === 0) return this.#fixUp(passage);

    const variants = new Map(
      namesakes
        .filter((file) => isVariant(file, passage))
        .map((file) => [file, this.#lookUp(passage.movedTo(file.path + passage.pathInfo, passage.depth + 1))] as const)
        .filter(([, variant]) => !variant.reply),
    );
    const best = variants.size > 0 ? choose([...variants.keys()], passage) : undefined;
    const chosen = best && variants.get(best);
    if (!chosen) return passage.end(statusReply(variants.size > 0 ? 406 : 404));
    return this.#fixUp(Object.assign(chosen, { depth: passage.depth, query: passage.query, isNegotiated: true }));
  }

  #fixUp(passage: Passage): Passage {
    const { rules, path } = passage;
    const rewriting = passage.journey.isEnded ? undefined : rewritingOf(passage);
    const diversion = (rewriting && rewrite(rewriting, passage)) ?? redirect(passage);
    if (diversion) return passage.end(divert(diversion));
    for (const [name, value] of Object.entries(rules.variables ?? {})) passage.set(name, value ?? undefined);
    if (passage.depth === 0) editRequest(passage);

    if (passage.isFolder && !path.endsWith('/'))
      return rules.addsSlash === false
        ? passage
        : passage.end(divert({ status: 301, location: urlOf(`${path}/`, passage.query) }));
    if (passage.onward !== undefined || passage.file || passage.depth >= MAX_DEPTH) return passage;
    if (passage.isFolder) return this.#findIndex(passage);
    const fallback = rules.fallback ? this.#tryName(passage, rules.fallback) : undefined;
    return fallback?.file || fallback?.reply ? Object.assign(fallback, { depth: passage.depth }) : passage;
  }

  #findIndex(passage: Passage): Passage {
    const { rules, site, depth } = passage;
    const names = rules.index ?? site.files.indexNames;
    let refusal: Reply | undefined;
    for (const name of names) {
      const index = this.#tryName(passage, name);
      const { reply, file } = index;
      if (file && !reply) {
        const location = urlOf(index.path, undefined);
        return rules.indexRedirect
          ? passage.end(divert({ status: rules.indexRedirect, location }))
          : Object.assign(index, { depth });
      }
      if (reply?.headers.location !== undefined) return passage.end(reply);
      if (reply && reply.status !== 404) refusal = reply;
    }
    return refusal ? passage.end(refusal) : passage;
  }

  #tryName(passage: Passage, url: string): Passage {
    const next = beside(passage, url);
    return next ? this.#lookUp(next) : passage.movedTo(passage.path).end(statusReply(400));
  }

  /** A link must pass the rules of its target too. */
  #judge(passage: Passage): Verdict {
    const { rules, name, file } = passage;
    const verdict = judge(rules, name, passage, this.#isPassword);
    const ofTarget = verdict.status === 200 && file?.realPath !== undefined && this.#rulesAt(file.realPath);
    if (!ofTarget) return verdict;
    const target = passage.movedTo(file.realPath ?? name);
    applyMarks(ofTarget.marks, target);
    return { ...verdict, ...judge(ofTarget, target.name, target, this.#isPassword) };
  }

  #rulesFor(passage: Passage, counts: (section: Section) => boolean = () => true): FolderRules {
    const { name, isFolder } = passage;
    // A folder's own rules hold for its name without the slash too.
    const own = this.#rulesAt(isFolder ? name.replace(/\/?$/, '/') : name) ?? NO_RULES;
    const applies = (section: Section): boolean => {
      const { files, when } = section;
      return (
        counts(section) &&
        (!files || !!files.exec(nameOf(name))) &&
        (!when || (surelyHolds(when, passage) ?? refuses(section)))
      );
    };
    return (own.sections ?? []).filter(applies).reduce((sum, { rules }) => mergeRules(sum, rules), own);
  }
}

/** A subrequest for a URL that a rule names. Nothing, if that leads out of the site. */
export function beside(passage: Passage, url: string): Passage | undefined {
  const { path: written, query } = splitQuery(url);
  const decoded = decodePath(written) ?? written;
  const path = normalisePath(decoded.startsWith('/') ? decoded : folderOf(passage.path) + decoded);
  return path === undefined
    ? undefined
    : Object.assign(passage.movedTo(path, passage.depth + 1), query !== undefined && { query });
}

/** A folder's rules do not rewrite its own name without the slash. */
function rewritingOf({ rules: { rewriting }, path }: Passage): Rewriting | undefined {
  return rewriting && path.startsWith(rewriting.folder) ? rewriting : undefined;
}

function isServedOtherwise({ file, pathInfo, isFolder, rules }: Passage): boolean {
  return Boolean(file ? pathInfo && rules.acceptsPathInfo : isFolder ? rules.multiViews : rules.fallback);
}

function rewritesIncludes({ rules }: Section): boolean {
  return (rules.rewriting?.rules ?? []).some(({ to, flags }) => to !== '-' && !('R' in flags) && !to.includes('://'));
}

function refuses({ rules: { redirects = [], rewriting } }: Section): boolean {
  const statuses = [...redirects.map(({ status }) => status), ...(rewriting?.rules.map(finalStatusOf) ?? [])];
  return statuses.some((status = 0) => status >= 400);
}

function challenge(realm: string): string {
  return `Basic realm="${realm.replace(/["\\]/g, '\\$&').replace(/[\0-\x1f\x7f]/g, ' ')}"`;
}
