import type { Span } from '../../ir/source.js';
import { Loader } from '../../project/load/loader.js';
import { storeOver } from '../../project/load/open-site.js';
import { type InnerLink, resolveLink } from '../../project/survey/links.js';
import { type Survey, shown } from '../../project/survey/survey.js';
import type { Fallback } from '../../runtime/core/files.js';
import { type Problem, quote } from '../../runtime/core/problem.js';
import { toDiagnostics } from '../../server/reply.js';
import { Server } from '../../server/server.js';
import { visitOf } from '../../server/visits.js';
import { percentEncode, splitQuery } from '../../text/urls.js';
import { type Finding, reportAt } from './finding.js';
import { LinkAuthors } from './link-authors.js';
import { type NearMisses, didYouMean } from './near-misses.js';
import { deadLink, missingPicture, missingResource, wrongCaseLink } from './problems.js';

const PROBLEMS = { link: deadLink, picture: missingPicture, resource: missingResource };
const MAX_REDIRECTS = 10;
/** A part that a template or a script is still to fill in, or an error message in its place. */
const UNFILLED = /[{<]|\(none\)|\[an error occurred/;

/** Links, pictures and other files that the site answers with 404. Each is reported once, where it is written. */
export async function findDeadLinks(site: Survey, nearMisses: NearMisses): Promise<Finding[]> {
  const judge = new LinkJudge(site, nearMisses);
  const authors = new LinkAuthors(site);
  const findings = new Map<string, { span: Span; problem: Problem; pages: Set<string> }>();
  for (const [page, { links, sources }] of site.strayLinks) {
    // BASIC that was not run is no HTML yet.
    if (site.templates.get(page)?.language === 'fcbasic') continue;
    for (const link of links) {
      const problem = UNFILLED.test(link.written) ? undefined : await judge.problemOf(link);
      if (!problem) continue;
      for (const span of authors.spansOf(link.written, sources)) {
        // A relative link in a fragment leads elsewhere from each folder, and is still one fault.
        const key = `${span.source.path}:${span.start}:${link.written}`;
        if (!findings.get(key)?.pages.add(page)) findings.set(key, { span, problem, pages: new Set([page]) });
      }
    }
  }
  await judge.close();
  return [...findings.values()].flatMap(({ span, problem, pages }) =>
    toDiagnostics([reportAt(span, problem)]).map((diagnostic) =>
      site.includers.has(span.source.path) ? { ...diagnostic, pages: Array.from(pages, shown) } : diagnostic,
    ),
  );
}

/** Asks the site's own server, so that every rule counts as it does for a visitor. Its pages do nothing. */
class LinkJudge {
  readonly #site: Survey;
  readonly #nearMisses: NearMisses;
  readonly #server: Server;
  readonly #known = new Map<string, Problem | undefined>();

  constructor(site: Survey, nearMisses: NearMisses) {
    const { project } = site;
    const store = storeOver(new Loader(project), {});
    const idle = (): void => {};
    const idled =
      (fallback: Fallback): Fallback =>
      (path, files) => {
        const found = fallback(path, files);
        return found && { ...found, template: idle };
      };
    this.#site = site;
    this.#nearMisses = nearMisses;
    const fallbacks = (): Fallback[] => store.fallbacks?.().map(idled) ?? [];
    this.#server = new Server({ ...store, template: () => idle, fallbacks, keepsReplies: false }, project.settings, {});
  }

  async problemOf({ target, query = '', use = 'link' }: InnerLink): Promise<Problem | undefined> {
    const key = `${use} ${target}${query}`;
    if (!this.#known.has(key)) {
      const end = await this.#deadEndOf(target, query.replaceAll('&amp;', '&'));
      this.#known.set(key, end === undefined ? undefined : this.#describe(target, end, use));
    }
    return this.#known.get(key);
  }

  close(): Promise<void> {
    return this.#server.close();
  }

  /** The path at which a visitor who follows the redirects finds nothing. */
  async #deadEndOf(path: string, query: string, redirects = 0): Promise<string | undefined> {
    const { project, rules } = this.#site;
    const url = percentEncode(path, /[^!-~]|[%?#]/g) + percentEncode(query, /[^!-~]/g);
    const { status, headers, isVacant } = await this.#server.answer(visitOf(url, 'HEAD'));
    const { location } = headers;
    if (typeof location !== 'string') return status === 404 || status === 410 || isVacant ? path : undefined;
    // An error page with a whole URL is reached by a redirect.
    if ([...rules.values()].some(({ errorDocuments }) => errorDocuments[404] === location)) return path;
    const next = splitQuery(location.replace(/#[^]*/, ''));
    const target = resolveLink(next.path, path, project.settings.address?.host ?? 'localhost');
    if (target === undefined || redirects === MAX_REDIRECTS) return undefined;
    return this.#deadEndOf(target, next.query === undefined ? '' : `?${next.query}`, redirects + 1);
  }

  #describe(path: string, end: string, use: keyof typeof PROBLEMS): Problem {
    const { files } = this.#site.project;
    const spelt = files.spell?.(path) ?? path;
    const isFolder = (each: string): boolean => files.findFolder(each.replace(/\/?$/, '/')) !== undefined;
    if (spelt !== path && (files.find(spelt) || isFolder(spelt))) return wrongCaseLink(path, spelt);
    if (isFolder(end))
      return PROBLEMS[use](
        `the folder ${quote(end)} has no index file`,
        'Add an index file. If the old server listed the files there, put "Options +Indexes" in .htaccess.',
      );
    const similar = this.#nearMisses.find(end);
    const reason =
      end === path
        ? `there is no ${quote(path)}`
        : `${quote(path)} is redirected to ${quote(end)}, which does not exist`;
    return PROBLEMS[use](reason, similar && didYouMean(similar));
  }
}
