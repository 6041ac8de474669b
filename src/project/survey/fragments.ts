import { DIALECTS, type Role } from '../../frontends/index.js';
import { type SiteFile, findPage } from '../../runtime/core/files.js';
import { folderOf } from '../../text/urls.js';
import type { Trial } from './trial.js';

const FRAGMENT_NAME = /\.(inc|ssi)$/i;

/** The files that serve only as parts of pages. `linkedAmong` tells which of some paths the site has a link to. */
export function findFragments(
  { project, files, rules, included }: Trial,
  linkedAmong: (paths: readonly string[]) => Pick<ReadonlySet<string>, 'has'>,
): Set<string> {
  const errorPages = [...rules.values()].flatMap(({ errorDocuments }) => Object.values(errorDocuments));
  const looksLikePart = (path: string): boolean => {
    const text = included.get(path)?.module.source.text;
    if (text === undefined) return FRAGMENT_NAME.test(path);
    // A style sheet or a script that pages inline is also theirs to fetch, and a whole document is also a page.
    return !/\.(css|m?js)$/i.test(path) && (project.files.find(path)?.kind === 'static' || !isWholeDocument(text));
  };
  const isLikely = ({ path }: SiteFile): boolean =>
    looksLikePart(path) && !errorPages.includes(path) && !isIndex(project, path);
  const likely = new Set(files.filter(isLikely).map(({ path }) => path));
  const linked = linkedAmong([...likely]);
  const roles = files.some(({ kind }) => kind === 'script') ? basicRolesIn(project) : undefined;
  return new Set(
    files
      .filter(
        ({ path, kind, isInSet }) =>
          kind === 'library' ||
          isInSet === true ||
          roles?.get(path) === 'shared' ||
          (likely.has(path) && !linked.has(path)),
      )
      .map(({ path }) => path),
  );
}

export function isIndex({ files }: Trial['project'], path: string): boolean {
  return findPage(files, folderOf(path))?.path === path;
}

/** The modules and the forms' files of a BASIC program are parts of it. */
function basicRolesIn(project: Trial['project']): ReadonlyMap<string, Role> | undefined {
  return DIALECTS.fcbasic.frontend.roles?.(project.program('fcbasic'), project.lowerOptions('fcbasic'));
}

function isWholeDocument(text: string): boolean {
  const start = text.search(/<html[\s>]/i);
  return start >= 0 && /<\/html\s*>/i.test(text.slice(start));
}
