// The entry `ssic/vite`.
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Connect, Plugin, ResolvedConfig, ViteDevServer } from 'vite';
import { fromUnicode, toUnicode } from '../text/bytes.js';
import { findPage } from '../runtime/core/files.js';
import { decodePath, normalisePath, splitQuery } from '../text/urls.js';
import type { Diagnostic, RunOptions } from '../server/api.js';
import { PART, partCode } from '../project/imports.js';
import { serverFor } from '../project/load/open-site.js';
import { ReusingProject, SiteCache } from '../project/load/site-cache.js';
import { urlOf } from '../commands/test/requests.js';
import { overlayScript } from '../commands/serve/preview/overlay.js';
import { withScripts } from '../commands/serve/preview/scripts.js';
import {
  type BundlerOptions,
  CONFIG_PATH,
  IMPORTED,
  RUNTIME,
  filesOf,
  importFile,
  pathIn,
  runtimeFile,
} from './bundling.js';
import { describe } from './messages.js';

export interface ViteOptions extends BundlerOptions, RunOptions {}

/** Vite takes only `.html` for a page, so a build gives it these under a longer name, and then restores their own. */
const OTHER_PAGE = /\.(shtml|shtm|shm|htm)$/;
const DISGUISE = '.ssic.html';
const VIRTUAL = '\0ssic/';
/** The dev server runs no CommonJS, so the runtime's one such module gets a stand-in. */
const RE2JS_LOADER = '\0ssic-load-re2js';
const VITE_6_CHECKS = ['viteRejectInvalidRequestMiddleware', 'corsMiddleware', 'viteHostCheckMiddleware'];

/** Expands templates ahead of Vite's own work on HTML, and lets code import an SSI template as a function. */
export default function ssic(options: ViteOptions = {}): Plugin {
  let config: ResolvedConfig;
  let cache: SiteCache;
  /** Vite applies `server.fs` only to the files that it reads itself. */
  let mayServe = (_file: string): boolean => true;
  /** The paths that pages and imported templates have looked up. */
  const needed = new Set<string>();

  function review(diagnostics: readonly Diagnostic[], hasFailed: boolean): void {
    const errors = diagnostics.filter(({ severity }) => severity === 'error');
    if (errors.length > 0 && (hasFailed || options.strict)) throw new Error(errors.map(describe).join('\n'));
    for (const diagnostic of diagnostics) config.logger.warn(describe(diagnostic));
  }

  async function expand(html: string, file: string, query: string | undefined): Promise<string> {
    const path = pathIn(config.root, file.endsWith(DISGUISE) ? file.slice(0, -DISGUISE.length) : file);
    if (path === undefined || cache.project.files.find(path)?.kind !== 'template') return html;
    const project = projectWith(path, html);
    project.watchers.add(needed);
    const site = serverFor(project, options);
    const url = urlOf(path) + (query === undefined ? '' : `?${query}`);
    const { status, body, diagnostics } = await site.render(url).finally(() => site.close());
    review(diagnostics, status >= 500);
    const page = toUnicode(Buffer.from(body).toString('latin1'));
    return config.command === 'serve' ? withScripts(page, overlayScript(diagnostics, project)) : page;
  }

  /** A plugin ahead of this one may have changed the page, and then that text is the template. */
  function projectWith(path: string, html: string): ReusingProject {
    if (cache.project.folder.textOf(path) === fromUnicode(html) || html.includes('\uFFFD')) return cache.project;
    const project = new ReusingProject(config.root, options);
    const textOf = project.folder.textOf.bind(project.folder);
    project.folder.textOf = (each) => (each === path ? fromUnicode(html) : textOf(each));
    return project;
  }

  function servePages(server: ViteDevServer): Connect.NextHandleFunction {
    return (request, response, next) => {
      const { url = '/', originalUrl, headers } = request;
      const path = normalisePath(decodePath(splitQuery(url).path) ?? '');
      const inner = path?.startsWith(config.base) ? path.slice(config.base.length - 1) : undefined;
      const page = inner === undefined ? undefined : findPage(cache.project.files, inner);
      const isImport = headers['sec-fetch-dest'] === 'script' || /[?&](import|ssic)\b/.test(url);
      if (page?.kind !== 'template' || !OTHER_PAGE.test(page.path) || isImport) return next();
      if (!filesOf(config.root, [page.path]).every(mayServe)) return void response.writeHead(403).end();
      for (const [name, value] of Object.entries(config.server.headers ?? {}))
        if (value !== undefined) response.setHeader(name, value);
      server
        .transformIndexHtml(toUnicode(page.path), toUnicode(cache.project.folder.textOf(page.path)), originalUrl)
        .then((html) => response.setHeader('content-type', 'text/html; charset=utf-8').end(html), next);
    };
  }

  function noteChange(file: string, isEdit: boolean): void {
    const path = pathIn(config.root, file);
    if (path !== undefined) cache.changed(isEdit ? path : undefined);
  }

  return {
    name: 'ssic',
    enforce: 'pre',

    configResolved(resolved) {
      config = resolved;
      cache = new SiteCache(config.root, options);
    },

    async configureServer(server) {
      const { isFileLoadingAllowed, normalizePath } = await import('vite');
      mayServe = (file) => isFileLoadingAllowed(server.environments.client.config, normalizePath(file));
      const pages = servePages(server);
      server.middlewares.use(pages);
      return () => putBehindHostCheck(server.middlewares.stack, pages);
    },

    watchChange: (file, { event }) => noteChange(file, event === 'update'),

    hotUpdate({ file, type }) {
      const path = pathIn(config.root, file);
      if (path === undefined || !(needed.has(path) || path === CONFIG_PATH)) return undefined;
      noteChange(file, type === 'update');
      const { moduleGraph, hot } = this.environment;
      for (const [id, module] of moduleGraph.idToModuleMap)
        if (id.startsWith(VIRTUAL) || IMPORTED.test(id)) moduleGraph.invalidateModule(module);
      hot.send({ type: 'full-reload' });
      return [];
    },

    transformIndexHtml: {
      order: 'pre',
      handler: (html, { filename, originalUrl = '' }) => expand(html, filename, splitQuery(originalUrl).query),
    },

    resolveId(source, importer, { isEntry }) {
      if (source === './load-re2js.cjs' && config.command === 'serve') return RE2JS_LOADER;
      if (importer === RE2JS_LOADER) return this.resolve(source, runtimeFile('ssic/runtime'));
      if (PART.test(source)) return source.startsWith(VIRTUAL) ? source : VIRTUAL + source.replace(/^.*\//, '');
      if (RUNTIME.test(source) && importer && (importer.startsWith(VIRTUAL) || IMPORTED.test(importer)))
        return runtimeFile(source);
      const isPage = isEntry && config.command === 'build' && !config.build.lib && OTHER_PAGE.test(source);
      return isPage ? resolve(config.root, source) + DISGUISE : undefined;
    },

    load(id) {
      if (id === RE2JS_LOADER) return "import * as re2js from 're2js';\nexport const loadRe2js = () => re2js;\n";
      if (id.startsWith(VIRTUAL)) return partCode(cache.project, id, needed);
      if (id.endsWith(DISGUISE)) return readFileSync(id.slice(0, -DISGUISE.length), 'utf8');
      // An id that starts with a NUL is another plugin's own.
      if (!IMPORTED.test(id) || id.startsWith('\0')) return undefined;
      const file = id.replace(/\?ssic$/, '');
      if (this.environment.config.consumer === 'client' && !mayServe(file))
        throw new Error(`Vite's "server.fs" does not allow ${id}.`);
      const { code, needs, diagnostics } = importFile(cache.project, config.root, file, options);
      for (const path of needs) needed.add(path);
      review(
        diagnostics,
        diagnostics.some((each) => each.code === 'page-failed'),
      );
      return { code, moduleType: 'js' };
    },

    buildEnd() {
      if (config.command !== 'build') return;
      for (const file of filesOf(config.root, [...needed, CONFIG_PATH])) if (existsSync(file)) this.addWatchFile(file);
    },

    generateBundle: {
      order: 'post',
      handler(_, bundle) {
        for (const [name, output] of Object.entries(bundle)) {
          if (output.type !== 'asset' || !name.endsWith(DISGUISE)) continue;
          this.emitFile({ type: 'asset', fileName: name.slice(0, -DISGUISE.length), source: output.source });
          delete bundle[name];
        }
      },
    },
  };
}

/** Vite 6 applies `server.allowedHosts` and `server.cors` after the middleware of plugins. Later ones do so before. */
function putBehindHostCheck(stack: Connect.ServerStackItem[], handler: Connect.NextHandleFunction): void {
  const own = stack.findIndex(({ handle }) => handle === handler);
  const last = stack.findLastIndex(({ handle }) => 'name' in handle && VITE_6_CHECKS.includes(handle.name));
  if (own >= 0 && last > own) stack.splice(last, 0, ...stack.splice(own, 1));
}
