import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { sourceMapOf } from '../backend/code.js';
import { declareModule } from '../backend/declarations.js';
import { type Naming, distinctNaming, safeName } from '../backend/paths.js';
import type { Language, SiteFile } from '../runtime/files.js';
import type { Report } from '../runtime/problem.js';
import { emitChecked } from './compile.js';
import type { Compiled } from './pipeline.js';
import type { Project, Use } from './project.js';

/** A module that a build has written. */
export interface Written {
  readonly path: string;
  /** From the folder of the modules. */
  readonly name: string;
  /** Set if the module is for includes from a language other than the file's own. */
  readonly foreignTo?: Language;
  readonly reports: readonly Report[];
}

/** How modules are named and written. */
export interface ModuleForm {
  readonly naming: Naming;
  readonly write: (compiled: Compiled<ReturnType<typeof emitChecked>> & { language: Language }, name: string) => void;
}

/** How many modules are compiled before timers, such as a spinner's, get a turn. */
const BATCH = 25;

/** Writes a module, a source map and types for each template, and for each other file that one includes. */
export function writeModules(
  project: Project,
  files: readonly SiteFile[],
  folder: string,
  onProgress: (done: number, total: number) => void,
): Promise<Written[]> {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }\n');
  const write: ModuleForm['write'] = ({ output, module }, name) => {
    const toRoot = posix.relative(posix.dirname(`/${name}`), '/');
    const map = sourceMapOf(output.code, posix.basename(name), (source) => posix.join(toRoot, safeName(source.path)));
    const file = join(folder, name);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `${output.text}//# sourceMappingURL=${encodeURIComponent(posix.basename(name))}.map\n`);
    writeFileSync(`${file}.map`, JSON.stringify(map));
    writeFileSync(file.replace(/\.js$/, '.d.ts'), declareModule(module));
  };
  return compileModules(project, files, { naming: distinctNaming(), write }, onProgress);
}

/**
 * Compiles the templates that are wanted, and all that they include. A file is compiled as a page until something turns
 * out to include it, and then again, into the same module, as a fragment.
 */
export async function compileModules(
  project: Project,
  files: readonly SiteFile[],
  form: ModuleForm,
  onProgress: (done: number, total: number) => void,
  isWanted: (path: string) => boolean = () => true,
): Promise<Written[]> {
  const moduleName = form.naming;
  const written = new Map<string, Written>();
  const pages = files.filter(({ kind, path }) => ['template', 'script', 'library'].includes(kind) && isWanted(path));
  const names = new Set(pages.map(({ path }) => moduleName(path)));
  /** By the name of the module. A guess is a file that only a computed path can reach. */
  const fragments = new Map<string, { path: string; from: Language; isGuess: boolean }>();
  const openLanguages = new Set<Language>();
  let compiled = 0;

  const nameOf = (path: string, from: Language): string =>
    moduleName(project.isForeign(path, from) ? `${path}.${from}` : path);

  function addFragment(path: string, from: Language, isGuess: boolean): void {
    const name = nameOf(path, from);
    names.add(name);
    fragments.set(name, { path, from, isGuess: isGuess && fragments.get(name)?.isGuess !== false });
  }

  async function write(path: string, name: string, use: Use): Promise<Written> {
    const result = project.compile(path, use, (ready) => emitChecked(ready, moduleName));
    const { reports, includes, isOpen, language } = result;
    form.write(result, name);

    for (const included of includes) addFragment(included, language, false);
    if (isOpen && !openLanguages.has(language)) {
      openLanguages.add(language);
      for (const candidate of files)
        if (project.needsCompiling(candidate, language)) addFragment(candidate.path, language, true);
    }
    onProgress(written.size, names.size);
    if (++compiled % BATCH === 0) await setImmediate();
    return { path, name, reports };
  }

  for (const { path } of pages) {
    const name = moduleName(path);
    if (!fragments.has(name)) written.set(name, await write(path, name, 'requested'));
  }
  // A map's iterator also visits what is added on the way.
  for (const [name, { path, from, isGuess }] of fragments) {
    const module = await write(path, name, from);
    // What a language finds wrong in another's file, which it may never include, is no news.
    written.set(
      name,
      name === moduleName(path) ? module : { ...module, foreignTo: from, reports: isGuess ? [] : module.reports },
    );
  }
  return [...written.values()];
}
