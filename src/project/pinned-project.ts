import type { Module } from '../ir/nodes.js';
import type { Listing, Stat } from '../runtime/core/files.js';
import { type CompileOptions, Project, type Use } from './project.js';

type Result<Output> = ReturnType<typeof Project.prototype.compile<Output>>;

/** A project for repeatable runs. Its files have the times that it is told, and many servers can share its code. */
export class PinnedProject extends Project {
  declare readonly files: Listing;
  /** Seconds since 1970. */
  timeOf: ((path: string) => number) | undefined;
  readonly #compiled = new WeakMap<object, Map<string, unknown>>();

  constructor(root: string, options: CompileOptions) {
    super(root, options);
    const { files } = this as Project;
    const pin = <Found extends Stat>(path: string, found: Found | undefined): Found | undefined =>
      found && this.timeOf ? { ...found, modified: this.timeOf(path) } : found;
    this.files = {
      ...files,
      find: (path) => pin(path, files.find(path)),
      findFolder: (path) => pin(path, files.findFolder(path)),
    };
  }

  override compile<Output>(path: string, use: Use, emit: (module: Module) => Output): Result<Output> {
    const known = this.#compiled.get(emit) ?? new Map<string, unknown>();
    this.#compiled.set(emit, known);
    const key = `${use} ${path}`;
    if (!known.has(key))
      known.set(
        key,
        super.compile(path, use, (module) => emit(this.prepare(module))),
      );
    return known.get(key) as Result<Output>;
  }

  /** The last word on a module before it is emitted. */
  protected prepare(module: Module): Module {
    return module;
  }
}
