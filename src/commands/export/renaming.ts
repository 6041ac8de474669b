import MagicString from 'magic-string';
import type { SiteFile } from '../../runtime/core/files.js';
import type { Report } from '../../runtime/core/problem.js';
import { percentDecode } from '../../text/urls.js';
import { type Link, baseOf, linksInHtml, linksInScript, resolveLink } from '../../project/survey/links.js';
import { nameClash } from './problems.js';

export const EXTENSION = /\.[^./]+$/;
const LOCATION = /(?<=<(?:loc|link)>)[^<]+/g;

/** The new path of each page that gets one, and the pages that cannot have theirs. */
export function planRenames(files: readonly SiteFile[]): { renames: Map<string, string>; clashes: Report[] } {
  // Many disks, and some hosts, ignore case.
  const owners = new Map(files.map(({ path }) => [path.toLowerCase(), path]));
  for (const { path } of files)
    for (const { index } of path.matchAll(/(?<=.)\//g))
      owners.set(path.slice(0, index).toLowerCase(), path.slice(0, index + 1));
  const [renames, clashes] = [new Map<string, string>(), [] as Report[]];
  for (const file of files) {
    const [{ path }, renamed] = [file, htmlNameOf(file)];
    if (renamed === undefined) continue;
    const owner = owners.get(renamed.toLowerCase());
    if (owner === undefined) renames.set(path, renamed);
    else clashes.push({ ...nameClash(renamed, owner), path, place: '1:1' });
    owners.set(renamed.toLowerCase(), owner ?? path);
  }
  return { renames, clashes };
}

/** Nothing for a file that is no page, or that has such a name already. */
export function htmlNameOf({ path, kind, type }: SiteFile): string | undefined {
  const isPage = (kind === 'template' || kind === 'script') && type.startsWith('text/html');
  return isPage && EXTENSION.test(path) && !/\.html?(\.|$)/i.test(path) ? path.replace(EXTENSION, '.html') : undefined;
}

/** Where a link stands in a text, and its new extension. */
export interface Edit {
  readonly start: number;
  readonly extensionStart: number;
  readonly end: number;
  readonly extension: string;
}

/** Points links at renamed pages. Only the extension of each changes, so every other byte stays. */
export class LinkRewriter {
  /** By the path of each file, since a file can be asked for twice. */
  readonly #counts = new Map<string, number>();
  readonly #renames: ReadonlyMap<string, string>;
  readonly #paths: readonly string[];
  readonly #host: string | undefined;

  constructor(renames: ReadonlyMap<string, string>, paths: readonly string[], host: string | undefined) {
    this.#renames = renames;
    this.#paths = paths;
    this.#host = host;
  }

  get count(): number {
    return [...this.#counts.values()].reduce((sum, count) => sum + count, 0);
  }

  static reads({ type }: SiteFile): boolean {
    return /^text\/html|javascript|[/+]xml/.test(type);
  }

  rewrite(file: SiteFile, text: string): string {
    const [edited, edits] = [new MagicString(text), this.editsIn(file, text)];
    for (const { extensionStart, end, extension } of edits) edited.update(extensionStart, end, extension);
    this.#counts.set(file.path, edits.length);
    return edited.toString();
  }

  editsIn({ path, type }: SiteFile, text: string): Edit[] {
    const isScript = type.includes('javascript');
    const base = isScript ? path : baseOf(text, path, this.#host);
    return (isScript ? linksInScript(text) : linksInMarkup(text, type)).flatMap(({ written, end }) => {
      const old = EXTENSION.exec(written)?.[0];
      if (!old) return [];
      const renamed =
        isScript && !/^\/|:/.test(written)
          ? this.#renamedEverywhere(written)
          : this.#renames.get(resolveLink(written, base, this.#host) ?? '');
      const extension = renamed?.slice(renamed.lastIndexOf('.'));
      return extension ? { start: end - written.length, extensionStart: end - old.length, end, extension } : [];
    });
  }

  /** A script's relative link depends on the page that runs it, so every file that it could mean must be renamed. */
  #renamedEverywhere(written: string): string | undefined {
    if (!/^[\w%./~ -]+$/.test(written)) return undefined;
    const ending = `/${percentDecode(written).replace(/^(\.\.?\/)+/, '')}`;
    const meant = this.#paths.filter((path) => path.endsWith(ending));
    return meant.every((path) => this.#renames.has(path)) ? this.#renames.get(meant[0] ?? '') : undefined;
  }
}

/** Site maps and feeds hold their links as text. */
function linksInMarkup(text: string, type: string): Link[] {
  const located = type.includes('xml') ? [...text.matchAll(LOCATION)] : [];
  return [...linksInHtml(text), ...located.map(({ 0: url, index }) => ({ written: url, end: index + url.length }))];
}
