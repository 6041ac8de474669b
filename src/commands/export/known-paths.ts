import { folderOf } from '../../text/urls.js';
import { shown } from '../../project/survey/findings.js';
import { holdsLinks, targetsOfLinks } from '../../project/survey/links.js';
import { EXTENSION } from './renaming.js';
import type { Rendering } from './rendering.js';
import type { Selection } from './selection.js';

/**
 * The paths that visitors are likely to ask for and that have no file in the export. Each can get a route of its own, even
 * where the host cannot express the rule that answers for it.
 */
export function knownPaths(site: Rendering, { files, leftOut, exported }: Selection): Set<string> {
  const { project, rules, pages } = site;
  const moved = new Set(leftOut.filter(({ reason }) => reason === 'redirected').map(({ file }) => file));
  const known = new Set(site.files.map(({ path }) => path).filter((path) => moved.has(shown(path))));
  const findsOthers = [...rules.values()].some(({ rewriting, multiViews }) => rewriting?.rules.length || multiViews);
  const hasPatterns = [...rules.values()].some(({ redirects }) =>
    redirects.some(({ from }) => typeof from !== 'string'),
  );
  if (!findsOthers && !hasPatterns && !project.files.isLenient) return known;
  for (const file of files) {
    known.add(folderOf(file.path));
    if (findsOthers && file.type.startsWith('text/html')) known.add(file.path.replace(EXTENSION, ''));
    if (!holdsLinks(file)) continue;
    const text = pages.get(file.path)?.body().toString('latin1') ?? project.sources.textOrEmpty(file.path);
    for (const path of targetsOfLinks(file, text, project.settings.address?.host)) known.add(path);
  }
  return new Set([...known].filter((path) => !exported.has(path) && !/[\0-\x1f]/.test(path)));
}
