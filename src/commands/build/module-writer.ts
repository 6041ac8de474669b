import { posix } from 'node:path';
import { checkEmitted } from '../../backend/check.js';
import { sourceMapOf, textOf } from '../../backend/code.js';
import { type Forms, emitDeclarations, emitForms } from '../../backend/emit.js';
import { type Naming, safeName } from '../../backend/paths.js';
import { type Script, scriptOf } from '../../backend/shard.js';
import type { Module } from '../../ir/nodes.js';
import type { SiteFile } from '../../runtime/core/files.js';
import type { Project } from '../../project/project.js';
import { type History, digest } from './history.js';
import { type Job, type Planned, type Planning, type Summary, planModules, summaryOf } from './modules.js';
import type { Stage } from './stage.js';

/** Writes a module, a source map and types for each template, and for each other file that one includes. */
export class ModuleWriter {
  /** How many modules of the last build stay as they are. */
  reused = 0;
  readonly #project: Project;
  readonly #files: readonly SiteFile[];
  readonly #stage: Stage;
  readonly #history: History;
  readonly #naming: Naming;
  /** What each module was last compiled to, in this build. */
  readonly #compiled = new Map<string, { readonly use: Job['use']; readonly script: Script | undefined }>();

  constructor(project: Project, files: readonly SiteFile[], naming: Naming, stage: Stage, history: History) {
    this.#naming = naming;
    this.#project = project;
    this.#files = files;
    this.#stage = stage;
    this.#history = history;
  }

  async writeAll(onProgress: Planning['onProgress']): Promise<Planned[]> {
    this.#stage.write('modules/package.json', '{ "type": "module" }\n');
    const run = (job: Job): Summary => this.#history.recall(job) ?? this.#compile(job);
    const modules = await planModules(this.#project, this.#files, { naming: this.#naming, run, onProgress });
    for (const module of modules) this.#settle(module);
    return modules;
  }

  /** A module's code as it goes into a shard. */
  scriptOf(module: Planned): Script {
    if (!this.#compiled.has(module.name)) this.#compile(module, false);
    return this.#compiled.get(module.name)?.script as Script;
  }

  /** Sees to it that a module's files are those of its last job. */
  #settle(module: Planned): void {
    const { name, use } = module;
    const compiled = this.#compiled.get(name);
    if (!compiled && this.#history.wasWritten(module) && this.#stage.keep(...filesOf(name))) this.reused++;
    else if (compiled?.use !== use) this.#compile(module);
    this.#history.noteWritten(module);
  }

  #compile(job: Job, isWritten = true): Summary {
    const { path, use, name } = job;
    const { result, lookUps } = this.#project.watching(() =>
      this.#project.compile(path, use, (module) => this.#emit(module, name)),
    );
    const { output, module } = result;
    if (isWritten) this.#write(name, module, output);
    const script = this.#history.isKept ? scriptOf(output.script) : undefined;
    const hash = script ? digest(script.text, script.mappings) : '';
    const summary = summaryOf(result);
    this.#compiled.set(name, { use, script });
    if (isWritten) this.#history.record(job, { ...summary, imports: output.imports }, hash, lookUps);
    return summary;
  }

  #emit(module: Module, name: string): Forms {
    const forms = emitForms(module, this.#naming);
    checkEmitted(forms.module, name);
    return forms;
  }

  #write(name: string, module: Module, { module: code }: Forms): void {
    const [file, mapFile, typesFile] = filesOf(name);
    const [ownName, toRoot] = [posix.basename(name), '../'.repeat(name.split('/').length - 1)];
    this.#stage.write(file, `${textOf(code)}//# sourceMappingURL=${encodeURIComponent(ownName)}.map\n`);
    this.#stage.write(mapFile, JSON.stringify(sourceMapOf(code, ownName, ({ path }) => toRoot + safeName(path))));
    this.#stage.write(typesFile, emitDeclarations(module));
  }
}

function filesOf(name: string): [module: string, map: string, types: string] {
  return [`modules/${name}`, `modules/${name}.map`, `modules/${name.slice(0, -'.js'.length)}.d.ts`];
}
