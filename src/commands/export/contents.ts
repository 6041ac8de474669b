// The bytes, the type and the headers of each exported file.
import { isUtf8 } from 'node:buffer';
import type { SiteFile } from '../../runtime/core/files.js';
import { contentTypeOf } from '../../server/reply.js';
import type { OldSite } from './old-site.js';
import { LinkRewriter } from './renaming.js';
import type { Rendering } from './rendering.js';
import type { Selection } from './selection.js';
import { charsetOf, hasCharset, toUtf8, usualCharsetOf } from './utf8.js';

export interface ExportedFile {
  readonly path: string;
  /** The file of the site that it is, or is a copy of. */
  readonly source?: SiteFile;
  /** Nothing for a file that is copied as it stands. */
  readonly body?: () => Buffer;
  /** What the old server sent with it, `content-type` included, by names in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  /** Whether a browser would show wrong characters if the host called it UTF-8. */
  readonly isLegacyText?: () => boolean;
}

/** Makes the files of an export from those of the site. */
export class Contents {
  readonly links: LinkRewriter;
  readonly #site: Rendering;
  readonly #selection: Selection;
  readonly #isUtf8: boolean;
  readonly #usual: string | undefined;

  constructor(site: Rendering, selection: Selection, utf8 = false) {
    [this.#site, this.#selection, this.#isUtf8] = [site, selection, utf8];
    const paths = [...new Set([...selection.files.map(({ path }) => path), ...selection.moves.keys()])];
    this.links = new LinkRewriter(selection.moves, paths, site.project.settings.address?.host);
    this.#usual = utf8 ? usualCharsetOf(this.#pageBodies()) : undefined;
  }

  fileOf(source: SiteFile, old: OldSite): ExportedFile {
    const isConverted = this.#isUtf8 && hasCharset(source.type);
    const isMade = isConverted || this.#site.pages.has(source.path) || this.#isRewritten(source);
    const type = isConverted ? `${source.type.replace(/;.*/s, '')}; charset=utf-8` : contentTypeOf(source);
    const added = old.headersOf(source.path);
    let isLegacy: boolean | undefined;
    return {
      path: this.#selection.renames.get(source.path) ?? source.path,
      source,
      ...(isMade && { body: () => this.convert(source, this.#originalOf(source)) }),
      headers: isConverted ? { ...added, 'content-type': type } : { ...(type && { 'content-type': type }), ...added },
      isLegacyText: () => (isLegacy ??= !isConverted && hasCharset(source.type) && !isUtf8(this.#originalOf(source))),
    };
  }

  /** What the export makes of the bytes that the old server sent for a file. */
  convert(file: SiteFile, bytes: Buffer): Buffer {
    const linked = this.#isRewritten(file)
      ? Buffer.from(this.links.rewrite(file, bytes.toString('latin1')), 'latin1')
      : bytes;
    return this.#isUtf8 && hasCharset(file.type) ? toUtf8(linked, charsetOf(file, linked, this.#usual)) : linked;
  }

  #isRewritten(file: SiteFile): boolean {
    return this.#selection.moves.size > 0 && LinkRewriter.reads(file);
  }

  #originalOf({ path }: SiteFile): Buffer {
    const { pages, project } = this.#site;
    return pages.get(path)?.body() ?? Buffer.from(project.folder.textOf(path), 'latin1');
  }

  *#pageBodies(): Iterable<Buffer> {
    for (const { body } of this.#site.pages.values()) yield body();
  }
}
