import { Source, type Span } from '../../ir/source.js';
import { type Link, linksInHtml } from '../../project/survey/links.js';
import type { Survey } from '../../project/survey/survey.js';
import { groupBy } from './group-by.js';

/** The links of a file: all by their text, and those that have a directive in them. */
interface Written {
  readonly source: Source;
  readonly whole: ReadonlyMap<string, readonly Link[]>;
  readonly partial: readonly Link[];
}

const DIRECTIVE = /<!--#[^]*?(?:-->|$)/g;
/** Stands for each byte of a directive. */
const BLANK = '\x01';

/** Finds where a link of a finished page stands in the files that the page was made from. */
export class LinkAuthors {
  readonly #site: Survey;
  readonly #files = new Map<string, Written>();

  constructor(site: Survey) {
    this.#site = site;
  }

  /** As a whole link, else as one that a directive completes, else as any text, such as a variable's value. */
  spansOf(written: string, paths: readonly string[]): Span[] {
    const files = paths.map((path) => this.#read(path));
    const spanOf = (source: Source, { written: text, end }: Link): Span => source.span(end - text.length, end);
    const whole = files.flatMap(({ source, whole: all }) =>
      (all.get(written) ?? []).map((link) => spanOf(source, link)),
    );
    if (whole.length > 0) return whole;
    const [best] = files
      .flatMap(({ source, partial }) => partial.map((link) => ({ source, link, fit: fitOf(link.written, written) })))
      .filter(({ fit }) => fit >= 0)
      .sort((a, b) => b.fit - a.fit);
    const holder = files.find(({ source }) => source.text.includes(written))?.source;
    if (best && (best.fit > 0 || !holder)) return [spanOf(best.source, best.link)];
    if (holder) return [spanOf(holder, { written, end: holder.text.indexOf(written) + written.length })];
    return files.slice(0, 1).map(({ source }) => source.span(0, 0));
  }

  #read(path: string): Written {
    let file = this.#files.get(path);
    if (!file) {
      const source = new Source(path, this.#site.project.sources.textOrEmpty(path));
      // A directive's quotes would end the attribute that it stands in.
      const links = linksInHtml(source.text.replace(DIRECTIVE, ({ length }) => BLANK.repeat(length))).filter(
        ({ use }) => use,
      );
      file = {
        source,
        whole: groupBy(links, ({ written }) => written),
        partial: links.filter(({ written }) => written.includes(BLANK)),
      };
      this.#files.set(path, file);
    }
    return file;
  }
}

/** How many bytes of `written` the fixed start and end of a link with directives in it explain, or -1 if they differ. */
function fitOf(partial: string, written: string): number {
  const [start, end] = [partial.slice(0, partial.indexOf(BLANK)), partial.slice(partial.lastIndexOf(BLANK) + 1)];
  return written.startsWith(start) && written.endsWith(end) ? start.length + end.length : -1;
}
