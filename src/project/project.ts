import {
  type LowerOptions,
  type Lowered,
  type SiteRoutes,
  type SiteView,
  DIALECTS,
  type Dialect,
} from '../frontends/index.js';
import type { Modules } from '../ir/includes.js';
import type { Module } from '../ir/nodes.js';
import type { CodeTarget, Goal } from '../ir/passes/index.js';
import { variableKey } from '../ir/effects.js';
import { linkIncludes } from '../ir/passes/link.js';
import { Program } from '../ir/program.js';
import { Source } from '../ir/source.js';
import { fromUnicode } from '../text/bytes.js';
import { folderOf } from '../text/urls.js';
import type { Language, Listing, SiteFile } from '../runtime/core/files.js';
import type { Hooks } from '../runtime/core/hooks.js';
import type { Limits } from '../runtime/core/limits.js';
import type { Settings } from '../runtime/core/world.js';
import { basicOptionsFor } from './config/basic.js';
import { type LoadedModule, loadBeeModule } from './load/bee-module.js';
import { type Config, isSiteUrl, limitsOf, readConfig } from './config/config.js';
import { settingsOf } from './config/settings.js';
import { INDEX_NAMES } from './config/defaults.js';
import { isAsset, isSource, isText } from './files/contents.js';
import { type DialectChoice, chooseDialect } from './files/detect.js';
import { FileKinds } from './files/file-kinds.js';
import { finderFor } from './files/finder.js';
import { Folder } from './files/folder.js';
import { Screening } from './files/screening.js';
import { isLatin1Site } from './files/site-charset.js';
import { gitTimes } from './files/git-times.js';
import { hookedPaths, loadHooks, lowerHook } from './config/hooks.js';
import { compilerViewOf } from './htaccess/compiler-view.js';
import { Htaccess } from './htaccess/htaccess.js';
import { RuleFilesOnDisk } from './htaccess/rule-files.js';
import { Languages } from './languages.js';
import { LookUps } from './files/look-ups.js';
import { type Compiled, loweredOrFailing, runPipeline } from './pipeline.js';
import type { PlatformRoutes } from './config/platform.js';
import { Sources } from './files/source-text.js';
import { UsageError } from './usage-error.js';

export interface CompileOptions {
  /** By default the config's, or else the one that the site's text points to. */
  dialect?: Dialect;
  /** `false` skips constant folding. The output is the same, and the code stays closer to the template. */
  optimise?: boolean;
  /** @internal Takes the place of `optimise`. */
  codeTarget?: CodeTarget;
  /** Leaves alone each `<!--#...-->` that names no directive, as other tools write those. By default the config's. */
  keepOtherComments?: boolean;
  /** The site's public address. By default the config's, or else the one that each request names. */
  siteUrl?: string;
  /** `git` gives each file the time of its last commit. By default the config's choice, or else `disk`. */
  fileTimes?: 'disk' | 'git';
  /** Each takes the place of the config's, or of the default. */
  limits?: Partial<Limits>;
}

/**
 * What a file is compiled for. As a `requested` page, its variables are known, and that its includes fit. As a fragment
 * for the pages of a language, it assumes nothing, and can serve as a page too.
 */
export type Use = 'requested' | Language;

/** A folder as a site to compile. */
export class Project {
  readonly root: string;
  readonly config: Config;
  readonly htaccess: Htaccess;
  readonly hooks: Hooks;
  readonly folder: Folder;
  readonly dialect: DialectChoice;
  readonly settings: Settings;
  readonly files: Listing;
  readonly sources: Sources;
  /** What holds for every file. While this is the same, so is the code of a file whose look-ups get the same answers. */
  readonly premises: string;
  readonly beeModule: LoadedModule | undefined;
  readonly #languages: Languages;
  readonly #basic: LowerOptions['basic'];
  readonly #views = new Map<Language, SiteView>();
  readonly #target: CodeTarget;
  readonly #ruleFolders: readonly string[];
  readonly #ownDialects = new Map<string, Dialect | undefined>();
  /** Only included files are kept, as only they are needed twice. */
  readonly #included = new Map<string, { readonly result: Lowered; readonly lookUps: LookUps }>();

  constructor(
    root: string,
    { dialect, optimise = true, codeTarget, keepOtherComments, siteUrl, fileTimes, limits }: CompileOptions,
  ) {
    if (siteUrl !== undefined && !isSiteUrl(siteUrl))
      throw new UsageError(`The site's address must be like https://www.example.org, and not ${siteUrl}.`);
    this.root = root;
    const config = readConfig(root);
    this.config = {
      ...config,
      ...(limits && { limits: limitsOf(config, limits) }),
      ...(keepOtherComments !== undefined && { keepOtherComments }),
      ...(siteUrl && { url: siteUrl }),
      ...(fileTimes && { fileTimes }),
    };
    const detection = chooseDialect(root, this.config, dialect);
    this.dialect = { name: detection.name, isDetected: detection.isDetected, reason: detection.reason };
    this.#languages = new Languages(detection);
    const kinds = new FileKinds(this.#languages.kindRules, this.config);
    this.beeModule = this.config.bee?.module === undefined ? undefined : loadBeeModule(root, this.config.bee.module);
    this.hooks = loadHooks(root, this.config.hooks ?? {});
    this.folder = new Folder(root, kinds, {
      aliases: this.config.aliases,
      standIns: hookedPaths(this.config.hooks ?? {}),
      timesOf: this.config.fileTimes === 'git' ? gitTimes : undefined,
      screen: (candidate) => screening.screen(candidate),
      review: (files) => screening.review(files),
    });
    this.settings = settingsOf(root, this.config);
    const ruleFiles = new RuleFilesOnDisk(root, this.folder, this.config);
    const screening: Screening = new Screening(this, ruleFiles, detection);
    this.htaccess = new Htaccess(ruleFiles, this.config.charset, this.settings.limits, this.settings.address);
    this.#ruleFolders = ruleFiles.all.map(([path]) => folderOf(path));
    this.sources = new Sources(this.folder, this.settings.limits.fileBytes);
    this.files = {
      indexNames: (this.config.index ?? INDEX_NAMES).map(fromUnicode),
      indexNamesOf: (folder) => this.htaccess.rulesAt(folder)?.index,
      rules: this.htaccess.gate,
      parsed: kinds.parsed,
      ...finderFor(this.folder, this.settings),
    };
    if (DIALECTS[detection.name].language === 'bee' && !this.config.ports?.charset && isLatin1Site(this)) {
      const ports = { ...this.config.ports, charset: 'windows-1252' } as const;
      [this.config, this.settings] = [
        { ...this.config, ports },
        { ...this.settings, ports },
      ];
    }
    this.#target = codeTarget ?? (optimise ? 'run' : 'exact');
    this.premises = JSON.stringify([
      this.config,
      detection.name,
      detection.ssi,
      detection.isDetected,
      this.#target,
      ruleFiles.all,
    ]);
    this.#basic = basicOptionsFor(this, this.sources.textOfPart);
  }

  compile<Output>(
    path: string,
    use: Use,
    emit: (module: Module) => Output,
    goal?: Partial<Goal>,
  ): Compiled<Output> & { language: Language } {
    const dialect = this.#dialectOf(path, use);
    const { language, frontend } = DIALECTS[dialect ?? this.dialect.name];
    const known =
      use === 'requested'
        ? { situation: { origins: [{ path }], depth: 0 }, variables: new Map(this.settings.variables) }
        : { situation: { origins: frontend.origins(path) } };
    const compiled = runPipeline({
      blank: new Source(path, ''),
      lower: () => (!this.isForeign(path, language) && this.#recall(path)) || this.#lower(path, dialect),
      frontend,
      options: {
        ...known,
        modules: this.#modules,
        target: this.#target,
        isStoppable: true,
        ...this.lowerOptions(language),
        ...goal,
      },
      emit,
    });
    // A file that includes itself is a fragment, whatever else it is.
    return use === 'requested' && compiled.includes.has(path)
      ? this.compile(path, language, emit)
      : { ...compiled, language };
  }

  /** Runs `work`, and tells what that looked up in the folder. */
  watching<Result>(work: () => Result): { result: Result; lookUps: LookUps } {
    const [outer, lookUps] = [this.folder.lookUps, new LookUps()];
    this.folder.lookUps = lookUps;
    try {
      return { result: work(), lookUps };
    } finally {
      outer?.add(lookUps);
      this.folder.lookUps = outer;
    }
  }

  /** The site's files in one language, lowered and not yet optimised, with all that they can include. */
  program(language: Language): Program {
    const modules = new Map<string, Module>();
    const sources = this.#filesThat((file) => isSource(file) || mayBeSource(file));
    const pending = new Map(
      sources.filter(isSource).flatMap(({ path }) => {
        const dialect = this.#dialectOf(path, 'requested');
        return dialect && DIALECTS[dialect].language === language ? [[path, dialect as Dialect | undefined]] : [];
      }),
    );
    const { origins, naming } = DIALECTS[[...pending.values()][0] ?? this.dialect.name].frontend;
    let isOpen = false;
    // A map's iterator also visits what is added on the way.
    for (const [path, dialect] of pending) {
      const { module } = loweredOrFailing(new Source(path, ''), () => this.#lower(path, dialect));
      const linked = linkIncludes(module, { origins: origins(path) });
      const candidates = linked.isOpen && !isOpen ? sources.filter((file) => this.needsCompiling(file, language)) : [];
      isOpen ||= linked.isOpen;
      modules.set(path, module);
      for (const each of [...linked.includes, ...candidates.map((file) => file.path)])
        if (!pending.has(each)) pending.set(each, this.#dialectOf(each, language));
    }
    return new Program(modules.values(), { origins, keyOf: ({ name }) => variableKey(name), ...naming });
  }

  /** What the site's BEE pages make it answer beside its files. */
  platformRoutes(): PlatformRoutes {
    const routes = DIALECTS.bee.frontend.routes?.(this.lowerOptions('bee')) as SiteRoutes;
    const isBee = (path: string): boolean =>
      this.#dialectOf(path, 'requested') === 'bee' && this.folder.find(path)?.kind === 'template';
    return { ...routes, virtualPages: routes.virtualPages.filter(([, path]) => isBee(path)) };
  }

  /** Whether a page in `language` runs a file differently than a request for it would, and so needs a module of its own. */
  isForeign(path: string, language: Language): boolean {
    return this.#dialectOf(path, language) !== this.#dialectOf(path, 'requested');
  }

  /** Whether a file could be the target of a computed include, and would then do more than copy itself. */
  needsCompiling(file: SiteFile, language: Language): boolean {
    if (!mayBeSource(file) || !this.#languages.includedDialect(file, language)) return false;
    return (
      file.kind === 'template' ||
      file.kind === 'library' ||
      /\$\{|<\/?bee|<script/i.test(this.sources.textOrEmpty(file.path))
    );
  }

  #dialectOf(path: string, use: Use): Dialect | undefined {
    const file = this.folder.find(path);
    if (!file) return undefined;
    if (use !== 'requested') return this.#languages.includedDialect(file, use);
    if (!this.#ownDialects.has(path))
      this.#ownDialects.set(
        path,
        this.#languages.ownDialect(file, () => this.sources.textOrEmpty(path)),
      );
    return this.#ownDialects.get(path);
  }

  readonly #modules: Modules = (path) => {
    try {
      if (!this.#included.has(path))
        this.#included.set(
          path,
          this.watching(() => this.#lower(path, this.#dialectOf(path, 'requested'))),
        );
      const lowered = this.#recall(path) as Lowered;
      return { module: lowered.module, isClean: lowered.findings.length === 0 };
    } catch {
      // The file's own compilation reports this.
      return undefined;
    }
  };

  /** Whatever uses a kept file depends on what its lowering looked up. */
  #recall(path: string): Lowered | undefined {
    const kept = this.#included.get(path);
    if (kept) this.folder.lookUps?.add(kept.lookUps);
    return kept?.result;
  }

  #lower(path: string, dialect: Dialect | undefined): Lowered {
    if (this.hooks.has(path)) return lowerHook(path);
    const traits = dialect && DIALECTS[dialect];
    return this.sources.lower(
      path,
      traits && ((source) => traits.frontend.lower(source, this.lowerOptions(traits.language))),
    );
  }

  lowerOptions(language: Language): LowerOptions {
    // A front end may remember what it has learnt of a site by this object.
    const site = this.#views.get(language) ?? {
      files: this.files,
      textFiles: () => this.#filesThat(mayBeSource),
      textOf: this.sources.textOrEmpty,
      rules: compilerViewOf(this.htaccess, this.#ruleFolders, this.files, this.settings.documentRoot),
      canLink: (path) => !this.isForeign(path, language),
    };
    this.#views.set(language, site);
    return {
      site,
      basic: this.#basic,
      bee: {
        extensions: this.beeModule?.extensions,
        debug: this.config.bee?.debug,
        hasSchemeFiles: this.config.bee?.schemeDir !== undefined,
      },
      isDetected: this.dialect.isDetected,
      limits: this.settings.limits,
      isLenient: this.config.lenient,
      keepOtherComments: this.config.keepOtherComments,
      hookNames: [...this.hooks.keys()],
      listBase: this.config.firstclass?.listBase,
      tagNames: this.settings.tags.map(([tag]) => tag.replace(/ .*/s, '')),
    };
  }

  #filesThat(isWanted: (file: SiteFile) => boolean): SiteFile[] {
    const entries = [...this.folder.walk((path) => !path.endsWith('/node_modules'))];
    return entries.flatMap((entry) => (entry.kind === 'file' && isWanted(entry.file) ? [entry.file] : []));
  }
}

function mayBeSource(file: SiteFile): boolean {
  return file.kind === 'template' || file.kind === 'library' || (isAsset(file) && isText(file));
}
