import type { Frontend, LowerOptions, Lowered } from '../frontends/frontend.js';
import { Builder, moduleOf } from '../ir/builder.js';
import type { Modules } from '../ir/includes.js';
import type { Module } from '../ir/nodes.js';
import { Source } from '../ir/source.js';
import { fromUnicode } from '../runtime/bytes.js';
import type { Listing } from '../runtime/files.js';
import type { Settings } from '../runtime/world.js';
import { readConfig, settingsOf } from './config.js';
import { type DialectChoice, detectSiteDialect } from './detect.js';
import { DIALECTS, type Dialect, checkDialect } from './dialects.js';
import { FileKinds } from './file-kinds.js';
import { Folder } from './folder.js';
import { type Compiled, runPipeline } from './pipeline.js';

export interface CompileOptions {
  /** By default the config's, or else the one that the site's text points to. */
  dialect?: Dialect;
  /** `false` skips constant folding. The output is the same, and the code stays closer to the template. */
  optimise?: boolean;
}

/**
 * A `page` is known to be the file that was requested, so the compiler knows its variables and that its includes fit.
 * A `fragment` assumes nothing, and can serve as a page too.
 */
export type Role = 'page' | 'fragment';

const INDEX_NAMES = ['index.shtml', 'index.html', 'index.shtm', 'index.htm'];

/** A folder as a site to compile. */
export class Project {
  readonly folder: Folder;
  readonly dialect: DialectChoice;
  readonly settings: Settings;
  readonly files: Listing;
  readonly #frontend: Frontend;
  readonly #lowerOptions: LowerOptions;
  readonly #optimise: boolean;
  /** Only included files are kept, as only they are needed twice. */
  readonly #included = new Map<string, Lowered>();

  constructor(root: string, { dialect, optimise = true }: CompileOptions) {
    const config = readConfig(root);
    const given = dialect ?? config.dialect;
    this.dialect = given
      ? { name: checkDialect(given), isDetected: false, reason: dialect ? 'it was asked for' : 'the config says so' }
      : detectSiteDialect(root, config);
    const traits = DIALECTS[this.dialect.name];
    const kinds = new FileKinds(traits, config);
    const folder = new Folder(root, kinds);
    this.folder = folder;
    this.settings = settingsOf(config);
    this.files = {
      indexNames: (config.index ?? INDEX_NAMES).map(fromUnicode),
      parsed: kinds.parsed,
      find: (path) => folder.find(path),
      findFolder: (path) => folder.findFolder(path),
    };
    this.#frontend = traits.frontend;
    this.#optimise = optimise;
    this.#lowerOptions = {
      site: { files: this.files, textOf: (path) => this.#templateText(path) },
      isDetected: this.dialect.isDetected,
      listBase: config.firstclass?.listBase,
      tagNames: this.settings.tags.map(([tag]) => tag.replace(/ .*/s, '')),
    };
  }

  compile<Output>(path: string, role: Role, emit: (module: Module) => Output): Compiled<Output> {
    const known =
      role === 'page'
        ? { situation: { origins: [{ path }], depth: 0 }, variables: new Map(this.settings.variables) }
        : { situation: { origins: this.#frontend.origins(path) } };
    const compiled = runPipeline({
      blank: new Source(path, ''),
      lower: () => this.#included.get(path) ?? this.#lower(path),
      passes: { ...known, modules: this.#modules, optimise: this.#optimise },
      emit,
    });
    // A file that includes itself is a fragment, whatever else it is.
    return role === 'page' && compiled.includes.has(path) ? this.compile(path, 'fragment', emit) : compiled;
  }

  readonly #modules: Modules = (path) => {
    try {
      const lowered = this.#included.get(path) ?? this.#lower(path);
      this.#included.set(path, lowered);
      return { module: lowered.module, isClean: lowered.findings.length === 0 };
    } catch {
      // The file's own compilation reports this.
      return undefined;
    }
  };

  #lower(path: string): Lowered {
    const source = new Source(path, this.folder.textOf(path));
    if (this.folder.find(path)?.kind === 'template') return this.#frontend.lower(source, this.#lowerOptions);
    return { module: moduleOf(source, [new Builder(source.span()).write(source.text)]), findings: [] };
  }

  #templateText(path: string): string | undefined {
    try {
      return this.folder.find(path)?.kind === 'template' ? this.folder.textOf(path) : undefined;
    } catch {
      return undefined;
    }
  }
}
