import { setImmediate } from 'node:timers/promises';
import { moduleOf } from '../../ir/builder.js';
import type { Module } from '../../ir/nodes.js';
import { Source } from '../../ir/source.js';
import type { Language, SiteFile } from '../../runtime/core/files.js';
import type { PageContext } from '../../runtime/core/page.js';
import type { Report } from '../../runtime/core/problem.js';
import { objectPagesOf } from '../../runtime/firstclass/objects.js';
import type { Diagnostic, Page, RunOptions } from '../../server/api.js';
import { escapePath } from '../../server/gate/redirects.js';
import type { FolderRules } from '../../server/gate/rules.js';
import { toDiagnostics } from '../../server/reply.js';
import { Server } from '../../server/server.js';
import { contentsOf, isSource } from '../files/contents.js';
import { Loader } from '../load/loader.js';
import { storeOver } from '../load/open-site.js';
import type { CompileOptions, Project } from '../project.js';
import { distinct, keyOf } from './findings.js';
import { needsOfRun } from './needs.js';

export interface TrialOptions extends CompileOptions, RunOptions {
  /** SSI pages are always run. Those of other languages can store data or send mail. */
  readonly runsEveryPage?: boolean;
  readonly onProgress?: (done: number, total: number) => void;
}

export interface Code {
  readonly language: Language;
  readonly module: Module;
}

export interface TriedPage extends Code {
  readonly file: SiteFile;
  /** If it was run: its reply to a plain GET, what that depended on, and the files that it included. */
  readonly run?: { readonly reply: Page; readonly needs: readonly string[]; readonly parts: readonly string[] };
}

/** How many pages are tried before timers, such as a spinner's, get a turn. */
const BATCH = 100;

/** Compiles every template of a site and runs each page once. It keeps the code of fragments alone. Paths are byte text. */
export class Trial {
  readonly project: Project;
  readonly files: readonly SiteFile[];
  readonly rules = new Map<string, FolderRules>();
  /** Each file that something includes, and what does. */
  readonly includers = new Map<string, Set<string>>();
  /** The code of those files, in the language that first included each. */
  readonly included = new Map<string, Code>();
  /** Those of `files` that are a FirstClass site's messages and containers. */
  readonly #objects: ReadonlySet<SiteFile>;
  readonly #reports: Report[];
  readonly #asPage = new Map<string, readonly Diagnostic[]>();
  readonly #loader: Loader;
  /** The page that is being tried, and the files that it is in, by their depth. */
  #current: {
    code?: Code;
    reports: readonly Report[];
    context?: PageContext;
    stack: string[];
    entered: [from: string, path: string][];
  } = { reports: [], stack: [], entered: [] };

  constructor(project: Project) {
    const { files, folders, reports } = contentsOf(project.folder);
    this.project = project;
    this.#objects = new Set(project.folder.templateSet ? objectPagesOf(files) : []);
    this.files = [...files, ...this.#objects];
    this.#reports = [...reports];
    for (const [path] of folders) {
      const own = project.htaccess.ownOf(path);
      if (own) this.rules.set(path, own.rules);
      this.#reports.push(...(own?.reports ?? []));
    }
    this.#loader = new Loader(project, {
      onEnter: (page, path) => this.#noteEntry(page, path),
      onLoad: (path, use, { module, language, includes, reports: found }) => {
        if (use === 'requested') {
          // A BASIC page can go on to run another, which has its own turn.
          if (!this.#current.code) Object.assign(this.#current, { code: { module, language }, reports: found });
        } else if (!this.included.has(path)) {
          this.included.set(path, { module, language });
          for (const report of found) this.#reports.push(report);
        }
        for (const included of includes) this.#addInclude(path, included, language);
        // A BASIC program is compiled as one with its modules and its forms' files.
        for (const { source } of language === 'fcbasic' ? module.procedures.map(({ span }) => span) : [])
          if (source.path !== path)
            this.includers.set(source.path, (this.includers.get(source.path) ?? new Set<string>()).add(path));
      },
    });
  }

  async run(options: TrialOptions, onPage: (page: TriedPage) => void): Promise<void> {
    const store = { ...storeOver(this.#loader, options), keepsReplies: false };
    const server = new Server(store, this.project.settings, { ...options, log: () => {} });
    const pages = this.files.filter((file) => isSource(file) && !file.isInSet);
    for (const { path } of this.files.filter(({ isInSet }) => isInSet)) this.#loader.load(path, 'ssi');
    try {
      for (const [index, file] of pages.entries()) {
        onPage(await this.#tryPage(file, server, options));
        options.onProgress?.(index + 1, pages.length);
        if (index % BATCH === 0) await setImmediate();
      }
    } finally {
      await server.close();
    }
  }

  /** What goes wrong only when one of the `fragments` is requested by itself is no fault. */
  diagnosticsGiven(fragments: ReadonlySet<string>): Diagnostic[] {
    const ofPages = [...this.#asPage].flatMap(([path, found]) =>
      fragments.has(path) && this.includers.has(path) ? [] : found,
    );
    return distinct([...toDiagnostics(this.#reports), ...ofPages]);
  }

  /** For each diagnostic, by `keyOf`, the files that met it when they were tried as pages. */
  sightings(): Map<string, string[]> {
    const pages = new Map<string, string[]>();
    for (const [path, found] of this.#asPage)
      for (const key of new Set(found.map(keyOf))) if (!pages.get(key)?.push(path)) pages.set(key, [path]);
    return pages;
  }

  async #tryPage(file: SiteFile, server: Server, { runsEveryPage }: TrialOptions): Promise<TriedPage> {
    const { path, kind } = file;
    this.#current = { reports: [], stack: [], entered: [] };
    this.#loader.forget(path, 'requested');
    if (this.#objects.has(file)) this.#current.code = { language: 'ssi', module: moduleOf(new Source(path, ''), []) };
    else this.#loader.load(path, 'requested');
    const { language, module } = this.#current.code as Code;
    const reply =
      kind !== 'library' && (language === 'ssi' || runsEveryPage) ? await server.render(escapePath(path)) : undefined;
    this.#loader.forget(path, 'requested');

    const { reports, context, entered } = this.#current;
    for (const [from, included] of entered) this.#addInclude(from, included, language);
    const diagnostics = [...toDiagnostics(reports), ...(reply?.diagnostics ?? [])];
    if (diagnostics.length > 0) this.#asPage.set(path, diagnostics);
    const modules = (): Module[] => [module, ...entered.flatMap(([, each]) => this.included.get(each)?.module ?? [])];
    const run = reply && {
      reply,
      parts: entered.map(([, each]) => each),
      needs: needsOfRun(context, reply.status >= 500, this.project, modules),
    };
    return { file, language, module, run };
  }

  #noteEntry(page: PageContext, path: string): void {
    const { stack, entered } = this.#current;
    this.#current.context = page;
    stack[0] ??= page.entry.path;
    stack[page.frame.depth] = path;
    const from = stack[page.frame.depth - 1];
    if (from !== undefined) entered.push([from, path]);
  }

  #addInclude(from: string, path: string, language: Language): void {
    const includers = this.includers.get(path);
    if (includers) return void includers.add(from);
    this.includers.set(path, new Set([from]));
    this.#loader.load(path, language);
  }
}
