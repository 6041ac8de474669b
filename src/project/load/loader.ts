import type { Language, Template } from '../../runtime/core/files.js';
import type { PageContext } from '../../runtime/core/page.js';
import { instantiate } from './instantiate.js';
import type { Compiled } from '../pipeline.js';
import type { Project, Use } from '../project.js';

export interface Watchers {
  /** Is told of each file that a page runs, the requested one first. */
  readonly onEnter?: (page: PageContext, path: string) => void;
  readonly onLoad?: (path: string, use: Use, compiled: Compiled<unknown> & { language: Language }) => void;
}

/** Compiles each template of a project when it is first needed, and keeps its code. */
export class Loader {
  readonly project: Project;
  readonly #watchers: Watchers;
  readonly #loaded = new Map<Use, Map<string, Template>>();

  constructor(project: Project, watchers: Watchers = {}) {
    this.project = project;
    this.#watchers = watchers;
  }

  /** Lazy, so that files can include each other. */
  readonly template =
    (path: string, use: Use = 'requested'): Template =>
    (page) =>
      this.load(path, use)(page);

  load(path: string, use: Use): Template {
    return this.#loaded.get(use)?.get(path) ?? this.#compile(path, use);
  }

  forget(path: string, use: Use): void {
    this.#loaded.get(use)?.delete(path);
  }

  #compile(path: string, use: Use): Template {
    const compiled = this.project.compile(path, use, instantiate);
    const template = this.#runnable(path, compiled);
    this.#loaded.set(use, (this.#loaded.get(use) ?? new Map<string, Template>()).set(path, template));
    this.#watchers.onLoad?.(path, use, compiled);
    return template;
  }

  #runnable(
    path: string,
    { output, reports, language }: Compiled<ReturnType<typeof instantiate>> & { language: Language },
  ): Template {
    const run = output((linked) => this.template(linked, language));
    const { onEnter } = this.#watchers;
    return (page) => {
      for (const report of reports) page.addReport(report);
      onEnter?.(page, path);
      return run(page);
    };
  }
}
