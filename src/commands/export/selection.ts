// Which files an export has, and under which names.
import ignore from 'ignore';
import type { SiteFile } from '../../runtime/core/files.js';
import type { Report } from '../../runtime/core/problem.js';
import { toUnicode } from '../../text/bytes.js';
import { folderOf, percentDecode } from '../../text/urls.js';
import { shown } from '../../project/survey/findings.js';
import { escapePath } from '../../server/gate/redirects.js';
import type { OldSite } from './old-site.js';
import { lostOnStaticHost } from './problems.js';
import { EXTENSION, htmlNameOf, planRenames } from './renaming.js';
import type { Rendering } from './rendering.js';

export interface Choices {
  /** Renames pages to `.html`, rewrites the links to them, and writes redirects. */
  html?: boolean;
  /** With `html`: a page whose new name is taken keeps its old one. */
  keepClashing?: boolean;
  /** Where both `x.shtml` and `x.html` exist, the one to export. The other's address leads to it. */
  prefer?: 'shtml' | 'html';
  /** Exports fragments too, for a site whose scripts fetch them by names that they compute. */
  keepFragments?: boolean;
}

export interface LeftOut {
  file: string;
  reason: 'protected' | 'program' | 'fragment' | 'redirected' | 'excluded' | 'superseded';
}

export interface Selection {
  readonly files: readonly SiteFile[];
  readonly leftOut: LeftOut[];
  /** The new path of each exported file that has one. */
  readonly renames: ReadonlyMap<string, string>;
  /** For each page that gives way to its twin, the twin's old path. */
  readonly superseded: ReadonlyMap<string, string>;
  /** The new path for each old one that has no file any more. */
  readonly moves: ReadonlyMap<string, string>;
  /** The pairs of an old and a new extension in `moves`. */
  readonly endings: readonly (readonly [from: string, to: string])[];
  /** By their new paths. */
  readonly exported: ReadonlySet<string>;
  /** New names that a rule redirects back to the page's old name. */
  readonly bounced: readonly string[];
  readonly newPathOf: (path: string) => string;
  /** The new extension, if no file keeps the old one. */
  readonly newEndingOf: (extension: string) => string;
  readonly reports: readonly Report[];
}

/** With `hasRoutes`, a rule can send another file from a file's address, so the file itself is not needed. */
export function select(site: Rendering, old: OldSite, choices: Choices, hasRoutes: boolean): Selection {
  const excluded = ignore({ ignorecase: false }).add(site.project.config.exclude ?? []);
  const reasonFor = ({ path, kind, guard }: SiteFile): LeftOut['reason'] | undefined => {
    if (guard) return 'protected';
    if (kind === 'program' || kind === 'private' || kind === 'library') return 'program';
    if (site.project.config.exclude && excluded.ignores(toUnicode(path.slice(1)))) return 'excluded';
    if (site.fragments.has(path) && !choices.keepFragments) return 'fragment';
    const { status, to, file } = old.ask(path);
    // A FirstClass message is a page that has no file.
    const isOwn = file ? file.path === path : to === escapePath(path);
    if (status === 200) return hasRoutes && !isOwn ? 'redirected' : undefined;
    return to === undefined && status !== 410 ? 'protected' : 'redirected';
  };
  const reasons = new Map(site.files.map((file) => [file.path, reasonFor(file)]));
  const superseded = supersededAmong(
    site.files.filter(({ path }) => !reasons.get(path)),
    choices.prefer,
  );
  for (const path of superseded.keys()) reasons.set(path, 'superseded');
  const files = site.files.filter(({ path }) => !reasons.get(path));

  const { renames, clashes } = planRenames(choices.html ? files : []);
  const reports = choices.keepClashing ? [] : clashes;
  const bounced: string[] = [];
  for (const [path, renamed] of renames) {
    const { status, to } = old.ask(renamed);
    if (status === 200 || status === 404) continue;
    const target = percentDecode(to?.replace(/[?#].*/s, '') ?? '');
    if (target === path || (target === folderOf(path) && old.ask(target).file?.path === path)) bounced.push(renamed);
    else {
      renames.delete(path);
      const problem = lostOnStaticHost(
        `This page keeps its name, because a rule redirects or refuses ${renamed}.`,
        'Remove the rule, or rename the page.',
      );
      reports.push({ ...problem, path, place: '1:1' });
    }
  }

  const moves = new Map(renames);
  for (const [loser, winner] of superseded) if (renames.get(winner) !== loser) moves.set(loser, winner);
  const exported = new Set(files.map(({ path }) => renames.get(path) ?? path));
  const endings = new Map(Array.from(moves, ([from, to]) => [extensionOf(from), extensionOf(to)]));
  const kept = new Set(Array.from(exported, extensionOf));
  return {
    files,
    leftOut: [...reasons].flatMap(([path, reason]) => (reason ? [{ file: shown(path), reason }] : [])),
    renames,
    superseded,
    moves,
    endings: [...endings],
    exported,
    bounced,
    newPathOf: (path) => moves.get(path) ?? path,
    newEndingOf: (extension) => (kept.has(extension) ? extension : (endings.get(extension) ?? extension)),
    reports,
  };
}

export function extensionOf(path: string): string {
  return EXTENSION.exec(path)?.[0] ?? '';
}

/** Each page that gives way, and the one that it gives way to. */
function supersededAmong(files: readonly SiteFile[], prefer: Choices['prefer']): Map<string, string> {
  const paths = new Set(prefer ? files.map(({ path }) => path) : []);
  return new Map(
    files.flatMap((file): [string, string][] => {
      const twin = htmlNameOf(file);
      if (twin === undefined || !paths.has(twin)) return [];
      return [prefer === 'html' ? [file.path, twin] : [twin, file.path]];
    }),
  );
}
