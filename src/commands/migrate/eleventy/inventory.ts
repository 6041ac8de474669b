// Which files of an export become templates, which are copied, and where each stands in the project's `src`.
import type { Pieces } from '../../../backend/liquid/tree.js';
import { decodeUtf8 } from '../../../text/bytes.js';
import { nameOf } from '../../../text/urls.js';
import type { ExportedFile } from '../../export/contents.js';
import type { Plan } from '../../export/plan.js';
import type { Rendering } from '../../export/rendering.js';
import { extensionOf } from '../../export/selection.js';

/** A page or a fragment of the project. */
export interface Template {
  /** Its path in the old site, as byte text. */
  readonly original: string;
  /** Its path in `src`, as byte text. */
  readonly path: string;
  /** What it must build to. A fragment has none. */
  readonly page?: Page;
  readonly data: Map<string, unknown>;
  body: Pieces;
  isIncluded?: boolean;
}

export interface Page {
  readonly file: ExportedFile;
  readonly bytes: () => Buffer;
  /** Whether its directives were run. Otherwise it is plain HTML. */
  readonly isParsed: boolean;
}

export const HTML_EXTENSIONS = ['.html', '.htm', '.shtml', '.shtm', '.shm'];
/** A template whose own extension Eleventy does not take has this after it. */
export const LIQUID = '.liquid';

export class Inventory {
  /** By their old paths. */
  readonly pages = new Map<string, Page>();
  readonly assets: ExportedFile[] = [];
  /** For each second path of a file, the first. */
  readonly copies = new Map<string, string>();
  /** Node cannot give Eleventy a name that is not UTF-8. */
  readonly unnamed: string[] = [];
  readonly #published: ReadonlySet<string>;
  readonly #assetPaths: ReadonlySet<string | undefined>;

  constructor({ files, selection }: Plan, { pages, project }: Rendering) {
    for (const file of files) {
      const { path, source, body } = file;
      const own = source ? (selection.renames.get(source.path) ?? source.path) : path;
      const isParsed = source !== undefined && pages.has(source.path);
      const bytes = body ?? (() => Buffer.from(project.folder.textOf(source?.path ?? path), 'latin1'));
      if (decodeUtf8(path) === undefined) this.unnamed.push(path);
      else if (own !== path) this.copies.set(path, own);
      else if (isParsed || isTakenByEleventy(path)) this.pages.set(source?.path ?? path, { file, bytes, isParsed });
      else this.assets.push(file);
    }
    this.#published = new Set(files.map(({ path }) => path));
    this.#assetPaths = new Set(this.assets.map(({ source }) => source?.path));
  }

  /** Nothing for a file that is copied as it stands. */
  readonly templateOf = (original: string): string | undefined => {
    if (this.#assetPaths.has(original)) return undefined;
    const page = this.pages.get(original)?.file.path;
    const path = page ?? (this.#published.has(original) ? `${original}.inc` : original);
    return HTML_EXTENSIONS.includes(extensionOf(path)) || !(page || isTakenByEleventy(path)) ? path : path + LIQUID;
  };

  /** The name of the index that is copied to `index.html` in every folder that lacks one, if there is such a name. */
  copiedIndex(): string | undefined {
    const name = [...this.copies].flatMap(([copy, path]) => (copy.endsWith('/index.html') ? nameOf(path) : []))[0];
    const indexes = [...this.#published].filter((path) => nameOf(path) === name);
    return indexes.every((path) => this.#published.has(path.replace(/[^/]*$/, 'index.html'))) ? name : undefined;
  }
}

/** It looks for templates whatever the case of their extensions. */
export function isTakenByEleventy(path: string): boolean {
  return [...HTML_EXTENSIONS, LIQUID].includes(extensionOf(path).toLowerCase());
}
