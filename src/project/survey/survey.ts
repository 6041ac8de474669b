import type { Module, Node } from '../../ir/nodes.js';
import { eachNode, proceduresOf } from '../../ir/walk.js';
import { type SiteFile, findPage } from '../../runtime/core/files.js';
import type { Diagnostic } from '../../server/api.js';
import type { FolderRules } from '../../server/gate/rules.js';
import { Project } from '../project.js';
import { findFragments, isIndex } from './fragments.js';
import { type InnerLink, holdsLinks, innerLinks } from './links.js';
import { possibleNeeds } from './needs.js';
import { type Code, Trial, type TrialOptions } from './trial.js';

export { distinct, keyOf, shown } from './findings.js';

/** A whole site, compiled and tried. All paths are byte text. */
export interface Survey {
  readonly project: Project;
  readonly files: readonly SiteFile[];
  readonly rules: ReadonlyMap<string, FolderRules>;
  readonly templates: ReadonlyMap<string, Surveyed>;
  /** Each file that something includes, and what does. */
  readonly includers: ReadonlyMap<string, ReadonlySet<string>>;
  /** The same for links. */
  readonly linkers: ReadonlyMap<string, ReadonlySet<string>>;
  /** The files that serve only as parts of pages. */
  readonly fragments: ReadonlySet<string>;
  readonly diagnostics: readonly Diagnostic[];
  /** For a diagnostic, by `keyOf`, the files that met it when they were tried as pages. */
  readonly sightings: ReadonlyMap<string, readonly string[]>;
  /** By page, the links that a browser would follow, and that name no file. The site's rules may still answer them. */
  readonly strayLinks: ReadonlyMap<string, StrayLinks>;
}

export interface StrayLinks {
  readonly links: readonly InnerLink[];
  /** The page and the files that it included, in one of which each link is written. */
  readonly sources: readonly string[];
}

export interface Surveyed extends Code {
  /** Empty for a static page. */
  readonly needs: readonly string[];
  /** Whether it was run, and gave something that is no HTML document. */
  readonly isBare: boolean;
}

const DOCUMENT = /<(!doctype|html|head|body|title|frameset)\b/i;

export async function survey(root: string, options: TrialOptions): Promise<Survey> {
  // Folding would hide the includes and the variables that the author wrote.
  const trial = new Trial(new Project(root, { ...options, optimise: false }));
  const { project, files, rules, includers, included } = trial;
  const host = project.settings.address?.host;
  const codes = new Map<string, Code>();
  const runs = new Map<string, Pick<Surveyed, 'needs' | 'isBare'>>();
  const linkers = new Map<string, Set<string>>();

  const strayLinks = new Map<string, StrayLinks>();
  const bare = new Set<string>();

  function addLinks(file: SiteFile, text: string, parts: readonly string[] = []): void {
    // In BEE, the path of an include is a string in a script too.
    const links = innerLinks(file, text, host).filter(
      ({ use, target }) => use || runs.has(file.path) || !parts.includes(target),
    );
    for (const { target } of links) linkers.set(target, (linkers.get(target) ?? new Set<string>()).add(file.path));
    // A slice of the text would keep the whole page in memory.
    const stray = structuredClone(links.filter(({ use, target }) => use && !findPage(project.files, target)));
    if (stray.length > 0) strayLinks.set(file.path, { links: stray, sources: [...new Set([file.path, ...parts])] });
    if (!DOCUMENT.test(text)) bare.add(file.path);
  }

  await trial.run(options, ({ file, language, module, run }) => {
    const text = run ? Buffer.from(run.reply.body).toString('latin1') : module.source.text;
    codes.set(file.path, { language, module });
    if (run) runs.set(file.path, { needs: run.needs, isBare: !DOCUMENT.test(text) });
    if (run && holdsLinks(file)) addLinks(file, text, run.parts);
  });
  const partsOf = reversed(includers);
  for (const file of files.filter((each) => !runs.has(each.path) && holdsLinks(each))) {
    // A page that was not run has the links of all that it may include.
    const parts = [...reachable(file.path, partsOf)];
    addLinks(file, parts.map((path) => project.sources.textOrEmpty(path)).join('\n'), parts);
  }
  for (const [path, code] of included)
    if (code.language !== 'ssi' || project.files.find(path)?.kind !== 'static') codes.set(path, code);

  const needsOfCode = possibleNeeds(codes, includers);
  const templates = new Map(
    Array.from(codes, ([path, code]) => [
      path,
      { ...code, ...(runs.get(path) ?? { needs: needsOfCode(path), isBare: false }) },
    ]),
  );
  const fragments = findFragments(trial, () => linkers);
  // The relative links of a part are meant for the pages that it is in.
  for (const path of strayLinks.keys())
    if (fragments.has(path) || (bare.has(path) && !linkers.has(path) && !isIndex(project, path)))
      strayLinks.delete(path);
  return {
    project,
    files,
    rules,
    templates,
    includers,
    linkers,
    fragments,
    diagnostics: trial.diagnosticsGiven(fragments),
    sightings: trial.sightings(),
    strayLinks,
  };
}

/** A file, and all to which a chain of such edges leads. */
export function reachable(start: string, edges: ReadonlyMap<string, Iterable<string>>): Set<string> {
  const found = new Set([start]);
  // A set's iterator also visits what is added on the way.
  for (const each of found) for (const next of edges.get(each) ?? []) found.add(next);
  return found;
}

function reversed(edges: ReadonlyMap<string, Iterable<string>>): Map<string, string[]> {
  const back = new Map<string, string[]>();
  for (const [to, all] of edges) for (const from of all) if (!back.get(from)?.push(to)) back.set(from, [to]);
  return back;
}

export function nodesOf(module: Module | undefined): Node[] {
  const nodes: Node[] = [];
  for (const { body } of module ? proceduresOf(module) : []) eachNode(body, (node) => nodes.push(node));
  return nodes;
}
