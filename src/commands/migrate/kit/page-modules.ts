import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { extname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ProjectFiles, RecordedFile } from '../../../host/file-table.js';
import type { Template } from '../../../runtime/core/files.js';
import type { Page } from '../../../runtime/plain/page/index.js';
import { fromUnicode } from '../../../text/bytes.js';

export type PageFunction = (page: Page, variables: object) => unknown;

/** What a module of `src/pages` may export. */
export type PageModule = { readonly charset?: string } & (
  | { readonly form: 'exact'; readonly default: Template; readonly serve?: undefined }
  | {
      readonly form?: undefined;
      readonly default?: PageFunction | string | { readonly html: string };
      readonly serve?: PageFunction;
    }
);

/** The modules of a project's pages. Each is loaded when it is first needed, so a large site starts as fast as a small one. */
export class PageModules {
  readonly #compiled: string;
  readonly #sources: string;
  readonly #ending: string;
  readonly #require: NodeJS.Require;
  readonly #loaded = new Map<string, PageModule>();

  constructor(siteUrl: string) {
    this.#compiled = fileURLToPath(new URL('pages', siteUrl));
    this.#sources = fileURLToPath(new URL('../src/pages', siteUrl));
    this.#ending = extname(fileURLToPath(siteUrl));
    this.#require = createRequire(siteUrl);
  }

  /** `name` is from the folder of the pages, without `.ts`. */
  load(name: string): PageModule {
    const module = this.#loaded.get(name) ?? (this.#require(join(this.#compiled, name + this.#ending)) as PageModule);
    this.#loaded.set(name, module);
    return module;
  }

  /** By the path of each file that has any, the names of its modules. */
  find({ table, recorded }: ProjectFiles): Map<string, NonNullable<RecordedFile['modules']>> {
    const irregular = new Map(
      table.files.flatMap(({ path, modules = {} }) => Object.values(modules).map((name) => [name, path] as const)),
    );
    const found = new Map<string, NonNullable<RecordedFile['modules']>>();
    for (const name of this.#names()) {
      const path = irregular.get(name) ?? fromUnicode(`/${name}`);
      const file = recorded.get(path);
      if (file?.modules && !irregular.has(name)) continue;
      if (file ?? this.#isNewPage(name)) found.set(path, file?.modules ?? { own: name });
    }
    return found;
  }

  /** A page has an extension, as in `about.html.ts`. So `menu.ts` is never served, whatever it exports. */
  #isNewPage(name: string): boolean {
    if (!/[^/]\.[^./]+$/.test(name) || /\.(d|test|spec)$|(^|\/)\./.test(name)) return false;
    const { serve, default: run } = this.load(name);
    return ['function', 'string'].includes(typeof (serve ?? run));
  }

  /** `tsc` leaves the output of a deleted module behind, so the sources decide wherever they are at hand. */
  #names(): string[] {
    const [folder, ending] = existsSync(this.#sources) ? [this.#sources, /\.[jt]s$/] : [this.#compiled, /\.js$/];
    const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
    return names.filter((name) => ending.test(name)).map((name) => name.replace(ending, '').replaceAll(sep, '/'));
  }
}
