import { fileURLToPath } from 'node:url';
import { createBuiltSite } from '../../../host/built-site.js';
import { ProjectFiles } from '../../../host/file-table.js';
import type { BuiltFile, Manifest } from '../../../host/manifest.js';
import { isPassword } from '../../../host/passwords.js';
import { INDEX_NAMES, PAGE_EXTENSIONS } from '../../../project/config/defaults.js';
import { settingsOf } from '../../../project/config/settings.js';
import type { Template } from '../../../runtime/core/files.js';
import type { PageContext } from '../../../runtime/core/page.js';
import { Page } from '../../../runtime/plain/page/index.js';
import type { RunOptions, Site } from '../../../server/api.js';
import { Gate } from '../../../server/gate/gate.js';
import type { Server } from '../../../server/server.js';
import { fromUnicode } from '../../../text/bytes.js';
import { type Codec, codecFor } from '../../../text/codec.js';
import type { SiteDefinition } from './definition.js';
import { PageModules } from './page-modules.js';
import { rulesOf } from './rules.js';
import { guarded, runModule } from './templates.js';

const projects = new WeakMap<object, MigratedProject>();

/** A project as it runs. Its owner sees only `createSite`; the project's commands use the rest. */
export class MigratedProject {
  readonly definition: SiteDefinition;
  /** The project's folder. */
  readonly root: string;
  readonly #rootUrl: URL;
  readonly #modules: PageModules;

  constructor(siteUrl: string, definition: SiteDefinition) {
    this.definition = definition;
    this.#rootUrl = new URL('..', siteUrl);
    this.root = fileURLToPath(this.#rootUrl);
    this.#modules = new PageModules(siteUrl);
    projects.set(this.createSite, this);
  }

  /** The project whose `site.ts` has these exports. */
  static of({ createSite }: { readonly createSite?: object }): MigratedProject {
    const project = createSite && projects.get(createSite);
    if (!project) throw new Error('src/site.ts must export the result of defineSite as createSite.');
    return project;
  }

  readonly createSite = (options: RunOptions = {}): Site => this.open(this.publicManifest(options.now), options);

  open(manifest: Manifest, options: RunOptions): Server {
    return createBuiltSite(manifest, new URL('files.json', this.#rootUrl).href, options);
  }

  /** What visitors can reach. */
  publicManifest(now?: Date): Manifest {
    const manifest = this.manifest(now);
    const hidden = new Set(this.definition.commandsOnly?.map(fromUnicode));
    return { ...manifest, files: manifest.files.filter(({ path }) => !hidden.has(path)) };
  }

  manifest(now?: Date): Manifest {
    const {
      index = INDEX_NAMES,
      parsed = PAGE_EXTENSIONS,
      hooks = {},
      rules,
      openPorts,
      extensions,
      fallbacks,
      overlay,
    } = this.definition;
    const settings = settingsOf(this.root, this.definition);
    const htaccess = rulesOf(this.definition, settings);
    const stored = new ProjectFiles(this.#rootUrl, now);
    const { files, folders } = stored.listWith(this.#pagesOf(stored));
    return {
      settings,
      indexNames: index.map(fromUnicode),
      parsed,
      folders,
      files: files.map((file) => {
        const refined = htaccess.refine(file, false);
        // A module has taken the place of a program.
        return file.templates && refined.kind === 'program' ? { ...refined, kind: file.kind } : refined;
      }),
      gate: rules && new Gate(htaccess.rulesAt, isPassword),
      hooks: new Map(
        Object.entries(hooks).map(([name, hook]) => [
          fromUnicode(name),
          typeof hook === 'string' ? fromUnicode(hook) : hook,
        ]),
      ),
      // The server cannot see what an edited page depends on, such as `new Date()`.
      keepsReplies: false,
      openPorts,
      extensions,
      fallbacks,
      overlay,
    };
  }

  #pagesOf(stored: ProjectFiles): BuiltFile[] {
    const { routes = {}, pageClass = Page, charset: served, pageCharset = served, lineEnd } = this.definition;
    const modules = this.#modules;
    const names = modules.find(stored);
    const pages = new WeakMap<PageContext, Page>();

    function codecOf(path: string): Codec {
      const own = names.get(path)?.own;
      const { charset = pageCharset } = own === undefined ? {} : modules.load(own);
      return codecFor({ charset, lineEnd: stored.recorded.get(path)?.lineEnd ?? lineEnd });
    }

    function pageOf(context: PageContext): Page {
      const page = pages.get(context) ?? new pageClass(context, codecOf(context.entry.path));
      pages.set(context, page);
      return page;
    }

    function fileOf(path: string): BuiltFile {
      const recorded = stored.recorded.get(path);
      if (recorded && recorded.kind !== 'program') return recorded;
      // Nothing else tells a browser how to read a page that somebody has added.
      return { ...stored.newPage(path), charset: codecOf(path).charset };
    }

    const templateOf = (name: string): Template =>
      guarded((context) => runModule(modules.load(name), context, pageOf), this.root);
    const found = Array.from(names, ([path, byCaller]) => ({
      ...fileOf(path),
      templates: Object.fromEntries(Object.entries(byCaller).map(([caller, name]) => [caller, templateOf(name)])),
    }));
    const listed = Object.entries(routes).map(([path, route]) => ({
      ...(stored.recorded.get(path) ?? stored.newPage(path)),
      templates: typeof route === 'function' ? { own: guarded(route, this.root) } : route,
    }));
    return [...found.filter(({ path }) => !Object.hasOwn(routes, path)), ...listed];
  }
}
