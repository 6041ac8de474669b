import { escapePath } from '../../../server/gate/redirects.js';
import { folderOf, nameOf, percentEncode } from '../../../text/urls.js';
import type { ExportedFile } from '../contents.js';
import type { HeaderRule } from '../header-rules.js';
import type { Loss } from '../routes/gather.js';
import { type Route, type Shape, isSplat, targetOf, wildcardsOf } from '../routes/route.js';
import type { Outcome } from '../routes/router.js';

export type Has = (path: string) => boolean;

/** All that an export knows of one kind of host. Paths are decoded byte text. */
export interface Host {
  readonly title: string;
  /** The addresses from which it sends a file. No route may take one. */
  readonly urlsOf: (path: string, has: Has) => string[];
  /** Its answer where no route applies. Nothing for a file that is not found. */
  readonly find: (path: string, has: Has) => Outcome | undefined;
  /** The paths that its rules take for the same one. */
  readonly spellingsOf?: (path: string) => string[];
  readonly canIgnoreCase?: boolean;
  /** The route as the host would really apply it. */
  readonly adapt?: (route: Route, has: Has) => Route;
  /** Why it cannot express a route. */
  readonly obstacleTo: (route: Route) => string | undefined;
  /** How many routes it takes, beside so many rules for headers. */
  readonly room: (headerRules: number, paths: ReadonlySet<string>) => { exact: number; patterns: number };
  /** How much of the room for exact routes these patterns use up. */
  readonly costOf: (patterns: readonly Route[]) => number;
  readonly fullReason: string;
  /** Nothing, if it sends no headers of the site's. */
  readonly headerRules?: (files: readonly ExportedFile[], has: Has) => HeaderRule[];
  /** The names of headers that it will not send. */
  readonly ownHeaders?: RegExp;
  readonly refusesValue?: (value: string) => boolean;
  /** What may be lost of the routes that it has been given. */
  readonly doubtsOf?: (routes: readonly Route[]) => Loss[];
  /** Where it looks for a `404.html`. A server is told the page's own path. */
  readonly errorPages: 'root' | 'folders' | 'server';
  readonly limits?: { readonly fileBytes?: number; readonly files?: number; readonly headerRules?: number };
  /** Its own files, by their paths, as byte text. */
  readonly write: (site: HostedSite) => [path: string, text: string][];
}

export interface HostedSite {
  readonly files: readonly ExportedFile[];
  readonly has: Has;
  readonly routes: readonly Route[];
  readonly headerRules: readonly HeaderRule[];
  /** By folder, and then by status: the path of the page. */
  readonly errorPages: ReadonlyMap<string, ReadonlyMap<number, string>>;
  /** Files in the output folder that visitors must not get. */
  readonly hidden: readonly string[];
}

/** For a host with no limit on its rules. */
export const UNLIMITED: Pick<Host, 'room' | 'costOf' | 'fullReason'> = {
  room: () => ({ exact: Infinity, patterns: Infinity }),
  costOf: () => 0,
  fullReason: '',
};

/** A host that sends each file from its own path, and for a folder the first of `indexNames` that it has. */
export function plainServing(indexNames: readonly string[]): Pick<Host, 'urlsOf' | 'find'> {
  const indexOf = (folder: string, has: Has): string | undefined => indexNames.map((name) => folder + name).find(has);
  return {
    urlsOf: (path, has) =>
      indexNames.includes(nameOf(path)) && indexOf(folderOf(path), has) === path ? [path, folderOf(path)] : [path],
    find(path, has) {
      const file = path.endsWith('/') ? indexOf(path, has) : has(path) ? path : undefined;
      if (file !== undefined) return { status: 200, file };
      return indexOf(`${path}/`, has) ? { status: 301, location: `${escapePath(path)}/` } : undefined;
    },
  };
}

/** The same, for a host that also sends `about.html` for `/about`. */
export function findWithoutExtension(path: string, has: Has): Outcome | undefined {
  const found = plainServing(['index.html']).find(path, has);
  return found?.file === undefined && has(`${path}.html`) ? { status: 200, file: `${path}.html` } : found;
}

/** As a browser sends it. Hosts compare that spelling, so an escape too many would never match. */
export function asRequested(path: string): string {
  return percentEncode(path, /[^!-~]|["#%<>?\\`{}]/g);
}

// What follows is the syntax that the files `_redirects` and `_headers` share.

export function splatSource(shape: Shape): string {
  let number = 0;
  return shape
    .map((piece) => (typeof piece === 'string' ? asRequested(piece) : placeholderOf(shape, ++number, '*')))
    .join('');
}

export function splatTarget(route: Route): string {
  return targetOf(route, (number) => placeholderOf(route.from, number, ':splat'));
}

/** A star also takes no text at all. */
export function withEmptySplats(route: Route): Route {
  const widen = (piece: Shape[number]): Shape[number] =>
    typeof piece === 'object' && isSplat(piece) ? { ...piece, least: 0 } : piece;
  return wildcardsOf(route.from).length === 0 ? route : { ...route, from: route.from.map(widen) };
}

function placeholderOf(shape: Shape, number: number, splat: string): string {
  const wildcard = wildcardsOf(shape)[number - 1];
  return wildcard && isSplat(wildcard) ? splat : `:part${number}`;
}
