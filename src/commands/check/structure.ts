import { posix } from 'node:path';
import type { Expr } from '../../ir/nodes.js';
import { strmatch } from '../../runtime/apache/wildcards.js';
import { findPage } from '../../runtime/core/files.js';
import type { Report } from '../../runtime/core/problem.js';
import { folderOf, nameOf } from '../../text/urls.js';
import { type Survey, nodesOf } from '../../project/survey/survey.js';
import { isBrokenInclude } from './near-misses.js';
import { reportAt, reportOn } from './finding.js';
import { hiddenIndex, includeCycle, programToReplace, unusedFragment } from './problems.js';

/** Each cycle once, at the include in the first of its files. */
export function findCycles({ includers, templates }: Survey): Report[] {
  const reported = new Set<string>();
  return [...includers.keys()].sort().flatMap((start) => {
    if (reported.has(start)) return [];
    // Searching backwards, each file is kept with the chain of includes from it to the start.
    const chains = new Map([[start, [start]]]);
    for (const [path, chain] of chains) {
      for (const from of includers.get(path) ?? []) {
        if (from !== start) {
          if (!chains.has(from)) chains.set(from, [from, ...chain]);
          continue;
        }
        for (const member of chain) reported.add(member);
        const problem = includeCycle([start, ...chain]);
        const include = nodesOf(templates.get(start)?.module).find(
          (node) => node.kind === 'Include' && node.link?.target.path === path,
        );
        return [include ? reportAt(include.span, problem) : reportOn(start, problem)];
      }
    }
    return [];
  });
}

/** `meant` are the files that broken includes probably mean. */
export function findUnusedFragments(site: Survey, meant: ReadonlySet<string>): Report[] {
  const { files, templates, includers, linkers, fragments, diagnostics } = site;
  const problem = unusedFragment(diagnostics.some(isBrokenInclude));
  const computed = [...templates.values()]
    .flatMap(({ module }) => nodesOf(module))
    .flatMap((node) => (node.kind === 'Include' && node.path.kind === 'Concat' ? [patternOf(node.path.parts)] : []));
  const homes = new Set([...fragments].filter((path) => includers.has(path)).map(familyOf));
  return files.flatMap(({ path, kind }) => {
    if (
      kind === 'script' ||
      meant.has(path) ||
      includers.has(path) ||
      linkers.has(path) ||
      computed.some((pattern) => strmatch(path, pattern))
    )
      return [];
    const { isBare, module } = templates.get(path) ?? {};
    const isLikely =
      kind === 'template' && isBare && homes.has(familyOf(path)) && !/^(index\.|\d{3}\.|google)/.test(nameOf(path));
    return fragments.has(path) || (isLikely && module?.source.text.includes('<')) ? [reportOn(path, problem)] : [];
  });
}

export function findHiddenIndexes({ project: { files }, rules }: Survey): Report[] {
  return [...rules.keys()].flatMap((folder) => {
    const usual = files.indexNames.find((name) => files.find(folder + name));
    return usual && !findPage(files, folder) ? [reportOn(`${folder}.htaccess`, hiddenIndex(folder, usual))] : [];
  });
}

export function findLinkedPrograms({ files, linkers }: Survey): Report[] {
  return files.flatMap(({ path, kind }) => {
    const [first, ...others] = kind === 'program' ? (linkers.get(path) ?? []) : [];
    return first === undefined ? [] : [reportOn(path, programToReplace(first, others.length))];
  });
}

/** Fragments keep company: they share a folder and an extension. */
function familyOf(path: string): string {
  return folderOf(path) + posix.extname(path);
}

/** The files that a computed path could name, going by its fixed parts. */
function patternOf(parts: readonly Expr[]): string {
  const pieces = parts.map((part) => (part.kind === 'Literal' ? String(part.value) : '\0')).join('');
  const path = pieces.replace(/\?[^]*/, '').replace(/^(\.\.?\/)+/, '');
  return `*${path.replace(/[^\w\0]/g, '\\$&').replaceAll('\0', '*')}`;
}
