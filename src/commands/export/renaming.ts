import MagicString from 'magic-string';
import type { SiteFile } from '../../runtime/core/files.js';
import type { Report } from '../../runtime/core/problem.js';
import { percentDecode } from '../../text/urls.js';
import { type Link, baseOf, linksInHtml, linksInScript, resolveLink } from '../../project/survey/links.js';
import { nameClash } from './problems.js';

const EXTENSION = /\.[^./]+$/;
const LOCATION = /(?<=<(?:loc|link)>)[^<]+/g;

/** The new path of each page that gets one, and the pages that cannot have theirs. */
export function planRenames(files: readonly SiteFile[]): { renames: Map<string, string>; clashes: Report[] } {
  // Many disks, and some hosts, ignore case.
  const owners = new Map(files.map(({ path }) => [path.toLowerCase(), path]));
  for (const { path } of files)
    for (const { index } of path.matchAll(/(?<=.)\//g))
      owners.set(path.slice(0, index).toLowerCase(), path.slice(0, index + 1));
  const [renames, clashes] = [new Map<string, string>(), [] as Report[]];
  for (const { path, kind, type } of files) {
    const isPage = (kind === 'template' || kind === 'script') && type.startsWith('text/html');
    if (!isPage || !EXTENSION.test(path) || /\.html?(\.|$)/i.test(path)) continue;
    const renamed = path.replace(EXTENSION, '.html');
    const owner = owners.get(renamed.toLowerCase());
    if (owner === undefined) renames.set(path, renamed);
    else clashes.push({ ...nameClash(renamed, owner), path, place: '1:1' });
    owners.set(renamed.toLowerCase(), owner ?? path);
  }
  return { renames, clashes };
}

/** Points links at renamed pages. Only the extension of each changes, so every other byte stays. */
export class LinkRewriter {
  count = 0;
  readonly #renames: ReadonlyMap<string, string>;
  readonly #paths: readonly string[];
  readonly #host: string | undefined;

  constructor(renames: ReadonlyMap<string, string>, paths: readonly string[], host: string | undefined) {
    this.#renames = renames;
    this.#paths = paths;
    this.#host = host;
  }

  static reads({ type }: SiteFile): boolean {
    return /^text\/html|javascript|[/+]xml/.test(type);
  }

  rewrite({ path, type }: SiteFile, text: string): string {
    const isScript = type.includes('javascript');
    const base = isScript ? path : baseOf(text, path, this.#host);
    const edited = new MagicString(text);
    for (const { written, end } of isScript ? linksInScript(text) : linksInMarkup(text, type)) {
      const extension = EXTENSION.exec(written)?.[0];
      if (!extension || /^\.html?$/i.test(extension)) continue;
      const isRenamed =
        isScript && !/^\/|:/.test(written)
          ? this.#isRenamedEverywhere(written)
          : this.#renames.has(resolveLink(written, base, this.#host) ?? '');
      if (!isRenamed) continue;
      edited.update(end - extension.length, end, '.html');
      this.count++;
    }
    return edited.toString();
  }

  /** A script's relative link depends on the page that runs it, so every file that it could mean must be renamed. */
  #isRenamedEverywhere(written: string): boolean {
    if (!/^[\w%./~ -]+$/.test(written)) return false;
    const ending = `/${percentDecode(written).replace(/^(\.\.?\/)+/, '')}`;
    const meant = this.#paths.filter((path) => path.endsWith(ending));
    return meant.length > 0 && meant.every((path) => this.#renames.has(path));
  }
}

/** Site maps and feeds hold their links as text. */
function linksInMarkup(text: string, type: string): Link[] {
  const located = type.includes('xml') ? [...text.matchAll(LOCATION)] : [];
  return [...linksInHtml(text), ...located.map(({ 0: url, index }) => ({ written: url, end: index + url.length }))];
}
