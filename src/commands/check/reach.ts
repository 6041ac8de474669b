import { type Survey, keyOf, reachable, shown } from '../../project/survey/survey.js';
import type { Diagnostic } from '../../server/api.js';
import type { Finding } from './finding.js';

/**
 * Adds the pages that each fault in an included file reaches: those that met it when they ran, or, where none did, all
 * that include the file.
 */
export function withReach(diagnostics: readonly Diagnostic[], site: Survey): Finding[] {
  const { includers, sightings, fragments } = site;
  const included = new Map(Array.from(includers.keys(), (path) => [shown(path), path]));
  const known = new Map<string, string[]>();
  const pagesAmong = (paths: Iterable<string>): string[] =>
    [...paths].filter((path) => !fragments.has(path)).map(shown);

  return diagnostics.map((diagnostic) => {
    const path = included.get(diagnostic.file);
    if (path === undefined) return diagnostic;
    const seen = pagesAmong(sightings.get(keyOf(diagnostic)) ?? []);
    if (seen.length === 0 && !known.has(path)) known.set(path, pagesAmong(reachable(path, includers)));
    return { ...diagnostic, pages: seen.length > 0 ? seen : known.get(path) };
  });
}
