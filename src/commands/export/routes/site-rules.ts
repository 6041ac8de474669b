// The rules of a site's .htaccess files that lead a request elsewhere, each with the paths that it is about.
import type { FolderRules, Place, Redirect, RewriteRule, Rules } from '../../../server/gate/rules.js';
import { extensionsOf } from '../../../project/files/extensions.js';
import { ANYTHING, type Shape } from './route.js';
import { shapesOf } from './shapes.js';

export interface SiteRule {
  readonly at: Place;
  /** Empty if it has an `obstacle`. */
  readonly shapes: readonly Shape[];
  readonly ignoresCase?: boolean;
  /** Why no route can stand for it. */
  readonly obstacle?: string;
  /** Whether it answers by a redirect. */
  readonly redirects?: boolean;
  /** Whether its pattern takes a path, whatever its conditions say. */
  readonly takes: (path: string) => boolean;
}

export const VARIES = 'it depends on more of the request than its path';
const UNREADABLE = 'its pattern is too intricate';
const OF_THE_PATH = /%\{(REQUEST_(URI|FILENAME)|SCRIPT_FILENAME|DOCUMENT_ROOT|THE_REQUEST|ENV:REDIRECT_STATUS)\}/gi;

/** In the order in which Apache tries them. `folders` has those with an .htaccess of their own. */
export function siteRulesOf(folders: ReadonlyMap<string, FolderRules>): SiteRule[] {
  const deepestFirst = [...folders].sort(([a], [b]) => b.split('/').length - a.split('/').length);
  const rewrites = deepestFirst.flatMap(([folder, { rewriting }]) =>
    rewriting?.folder === folder ? rewriting.rules.flatMap((rule) => ofRewrite(rule, folder)) : [],
  );
  const redirects = deepestFirst.flatMap(([folder, rules]) =>
    rules.redirects.filter(({ at }) => isIn(at, folder)).map(ofRedirect),
  );
  const fallbacks = deepestFirst.flatMap(([folder, { fallback, at: { fallbackresource: at } = {} }]): SiteRule[] =>
    fallback && at && isIn(at, folder) ? [{ at, shapes: [[folder, ANYTHING]], takes: () => false }] : [],
  );
  const inSections = new Set(deepestFirst.flatMap(([, { sections = [] }]) => sections.flatMap(placesIn)));
  const obstacle = 'it stands in a section';
  return [
    ...rewrites,
    ...redirects,
    ...fallbacks,
    ...Array.from(inSections, (at) => ({ at, shapes: [], obstacle, takes: () => false })),
  ];
}

export function isIn(at: Place | undefined, folder: string): boolean {
  return at?.startsWith(`${folder}.htaccess:`) ?? false;
}

function placesIn({ rules: { redirects = [], rewriting } }: { rules: Rules }): Place[] {
  return [...redirects, ...(rewriting?.rules ?? [])].flatMap(({ at }) => at ?? []);
}

function ofRedirect({ from, to, at = '' }: Redirect): SiteRule {
  if (typeof from !== 'string') {
    const shapes = shapesOf(from.source);
    const takes = (path: string): boolean => from.exec(path) !== null;
    return { at, shapes: shapes ?? [], redirects: true, ...(!shapes && { obstacle: UNREADABLE }), takes };
  }
  const folder = from.replace(/\/?$/, '/');
  // Apache also takes `/old.html/more`, which nobody asks for and which would use up the hosts' few patterns.
  const isFile = from !== folder && extensionsOf((to ?? from).replace(/^\w+:\/\/[^/]*/, '/')).length > 0;
  return {
    at,
    shapes: [[from], ...(isFile ? [] : [[folder, ANYTHING]])],
    redirects: true,
    takes: (path) => path === from || path.startsWith(folder),
  };
}

function ofRewrite(rule: RewriteRule, folder: string): SiteRule[] {
  const { pattern, isNegated, to, conditions, flags, cookies, at = '' } = rule;
  const refuses = 'F' in flags || Number(flags.R) === 403;
  const texts = [to, ...conditions.map(({ subject }) => subject)];
  const varies =
    !!cookies?.length ||
    conditions.some(({ when }) => when) ||
    texts.some((text) => text.replace(OF_THE_PATH, '').includes('%{'));
  // What a rule always forbids is left out of the export, so nothing is lost with it.
  if (refuses ? !varies : to === '-' && !('G' in flags || 'R' in flags || cookies?.length)) return [];
  const takes = (path: string): boolean =>
    path.startsWith(folder) && !pattern.exec(path.slice(folder.length)) === isNegated;
  if (varies) return [{ at, shapes: [], obstacle: VARIES, takes: () => false }];
  // In `RewriteCond %{REQUEST_URI} ^/old/(.*)`, it is the condition that names the paths.
  const naming = conditions.find((each) => each.subject === '%{REQUEST_URI}' && !each.isNegated && !each.orNext)?.test;
  const isNamed = typeof naming === 'object' && conditions.every(({ orNext }) => !orNext);
  const shapes = isNamed ? shapesOf(naming.source) : isNegated ? undefined : shapesOf(pattern.source, folder);
  const { ignoresCase } = isNamed ? naming : pattern;
  return [
    {
      at,
      shapes: shapes ?? [],
      ignoresCase,
      redirects: 'R' in flags || to.includes('://'),
      ...(!shapes && { obstacle: UNREADABLE }),
      takes,
    },
  ];
}
