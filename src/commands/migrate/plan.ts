import { type Naming, distinctNaming } from '../../backend/paths.js';
import { DIALECTS, type Frontend, type Role } from '../../frontends/index.js';
import type { Module } from '../../ir/nodes.js';
import type { Program } from '../../ir/program.js';
import { type Contents, contentsOf } from '../../project/files/contents.js';
import { chooseDialect } from '../../project/files/detect.js';
import type { Project } from '../../project/project.js';
import type { Language } from '../../runtime/core/files.js';
import { type Planned, planModules, summaryOf } from '../build/modules.js';
import { Codecs } from './codecs.js';

/** All that a migration knows of a site before it chooses a form for each file. */
export interface Plan {
  readonly project: Project;
  readonly contents: Contents;
  readonly naming: Naming;
  /** The wanted templates and all that they include, each in the exact form. */
  readonly modules: readonly PlannedModule[];
  /** For each of those, the files that it is known to include. */
  readonly includes: ReadonlyMap<string, readonly string[]>;
  readonly languages: readonly SiteLanguage[];
  readonly codecs: Codecs;
  readonly roles: ReadonlyMap<string, Role>;
}

export interface PlannedModule extends Planned {
  readonly exact: Module;
}

export interface SiteLanguage {
  readonly language: Language;
  readonly frontend: Frontend;
  /** Of the whole site, whichever folders are wanted, so that a fragment keeps its parameters from one run to the next. */
  readonly program: () => Program;
}

/** `project` must not optimise, as that would hide the author's structure. */
export async function planOf(project: Project, isWanted?: (path: string) => boolean): Promise<Plan> {
  const contents = contentsOf(project.folder);
  const distinct = distinctNaming();
  // To TypeScript, `a.d.html.ts` would be a declaration file.
  const naming = (path: string): string => distinct(path).replace(/\.d\.(?=[^/]*$)/g, '.d~.');
  const [compiled, includes] = [new Map<string, Module>(), new Map<string, string[]>()];
  const planned = await planModules(project, contents.files, {
    naming,
    isWanted,
    run({ path, use, name }) {
      const result = project.compile(path, use, (module) => module);
      compiled.set(name, result.module);
      includes.set(path, [...new Set([...(includes.get(path) ?? []), ...result.includes])]);
      return summaryOf(result);
    },
  });
  const modules = planned.map((each) => ({ ...each, exact: compiled.get(each.name) as Module }));
  const languages = [...new Set(modules.map(({ language }) => language))].map((each) => languageOf(project, each));
  const roles = languages.flatMap(({ language, frontend, program }) => [
    ...(frontend.roles?.(program(), project.lowerOptions(language)) ?? []),
  ]);
  const codecs = new Codecs(project, includes);
  return { project, contents, naming, modules, includes, languages, codecs, roles: new Map(roles) };
}

function languageOf(project: Project, language: Language): SiteLanguage {
  let program: Program | undefined;
  return { language, frontend: frontendOf(project, language), program: () => (program ??= project.program(language)) };
}

/** A site that is mostly in another language still has a dialect for its SSI. */
function frontendOf({ root, config, dialect }: Project, language: Language): Frontend {
  const own = DIALECTS[dialect.name];
  if (own.language === language) return own.frontend;
  return DIALECTS[language === 'ssi' ? chooseDialect(root, config, undefined).ssi : language].frontend;
}
