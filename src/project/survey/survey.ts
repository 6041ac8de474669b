import type { Module, Node } from '../../ir/nodes.js';
import { eachNode, proceduresOf } from '../../ir/walk.js';
import type { SiteFile } from '../../runtime/core/files.js';
import type { Diagnostic } from '../../server/api.js';
import type { FolderRules } from '../../server/gate/rules.js';
import { Project } from '../project.js';
import { findFragments } from './fragments.js';
import { holdsLinks, targetsOfLinks } from './links.js';
import { possibleNeeds } from './needs.js';
import { type Code, Trial, type TrialOptions } from './trial.js';

export { distinct, shown } from './findings.js';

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

  function addLinks(file: SiteFile, text: string): void {
    for (const target of targetsOfLinks(file, text, host))
      linkers.set(target, (linkers.get(target) ?? new Set<string>()).add(file.path));
  }

  await trial.run(options, ({ file, language, module, run }) => {
    const text = run ? Buffer.from(run.reply.body).toString('latin1') : module.source.text;
    codes.set(file.path, { language, module });
    if (run) runs.set(file.path, { needs: run.needs, isBare: !DOCUMENT.test(text) });
    if (holdsLinks(file)) addLinks(file, text);
  });
  for (const file of files)
    if (!codes.has(file.path) && holdsLinks(file)) addLinks(file, project.sources.textOrEmpty(file.path));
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
  return {
    project,
    files,
    rules,
    templates,
    includers,
    linkers,
    fragments,
    diagnostics: trial.diagnosticsGiven(fragments),
  };
}

export function nodesOf(module: Module | undefined): Node[] {
  const nodes: Node[] = [];
  for (const { body } of module ? proceduresOf(module) : []) eachNode(body, (node) => nodes.push(node));
  return nodes;
}
