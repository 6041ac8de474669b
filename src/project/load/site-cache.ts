import { realpathSync } from 'node:fs';
import type { Module } from '../../ir/nodes.js';
import type { Listing } from '../../runtime/core/files.js';
import { type CompileOptions, Project, type Use } from '../project.js';

type Result<Output> = ReturnType<typeof Project.prototype.compile<Output>>;

interface Kept {
  readonly result: Result<unknown>;
  readonly emit: unknown;
  /** Every path that its compilation looked up, whether or not there was a file. */
  readonly needs: ReadonlySet<string>;
}

/** A folder that is being edited. Code survives a change unless its compilation looked at the file that changed. */
export class SiteCache {
  readonly #root: string;
  readonly #options: CompileOptions;
  readonly #kept = new Map<string, Kept>();
  #project: ReusingProject | undefined;
  /** What holds for every file, and yet can follow from the text of one. */
  #premises = '';

  constructor(root: string, options: CompileOptions) {
    this.#root = root;
    this.#options = options;
  }

  /** The same object until something changes. */
  get project(): ReusingProject {
    if (this.#project) return this.#project;
    const project = new ReusingProject(this.#root, this.#options, this.#kept);
    const { premises } = project;
    if (premises !== this.#premises) this.#kept.clear();
    this.#premises = premises;
    return (this.#project = project);
  }

  /** Takes note that the file at `path`, which is byte text, has new content. With no path, anything may have changed. */
  changed(path?: string): void {
    const isPlain = path !== undefined && !path.includes('/.');
    const needed = new Set([...this.#kept.values()].flatMap(({ needs }) => [...needs]));
    // A change is reported under a file's real name, and not under that of a link to it.
    const stale = [...needed].filter((each) => each === path || leadsElsewhere(this.#root, each));
    for (const [key, { result, needs }] of this.#kept) {
      // The other languages learn from the whole site, for example which functions it has.
      if (!isPlain || result.language !== 'ssi' || stale.some((each) => needs.has(each))) this.#kept.delete(key);
    }
    this.#project = undefined;
  }
}

export class ReusingProject extends Project {
  declare readonly files: Listing;
  /** Is told of each path that the compiler or a page looks up. */
  readonly watchers = new Set<Set<string>>();
  readonly #kept: Map<string, Kept>;

  constructor(root: string, options: CompileOptions, kept = new Map<string, Kept>()) {
    super(root, options);
    const { files } = this as Project;
    const find: Listing['find'] = (path) => {
      this.#note(path);
      return files.find(path);
    };
    this.files = { ...files, find };
    this.#kept = kept;
  }

  override compile<Output>(path: string, use: Use, emit: (module: Module) => Output): Result<Output> {
    const key = `${use} ${path}`;
    let kept = this.#kept.get(key);
    if (kept?.emit !== emit) {
      const needs = new Set([path]);
      this.watchers.add(needs);
      kept = { result: super.compile(path, use, emit), emit, needs };
      this.watchers.delete(needs);
      this.#kept.set(key, kept);
    }
    for (const needed of kept.needs) this.#note(needed);
    return kept.result as Result<Output>;
  }

  #note(path: string): void {
    for (const paths of this.watchers) paths.add(path);
  }
}

function leadsElsewhere(root: string, path: string): boolean {
  try {
    const location = realpathSync.native(root, 'latin1') + path;
    return realpathSync.native(Buffer.from(location, 'latin1'), 'latin1') !== location;
  } catch {
    return false;
  }
}
