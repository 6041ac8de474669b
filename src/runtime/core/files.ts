import type { PageContext } from './page.js';
import type { Visit } from './visit.js';

/** A compiled template, or a file that is included as it stands. */
export type Template = (page: PageContext) => void | Promise<void>;

export type Language = 'ssi' | 'bee' | 'fcbasic';

export interface Stat {
  readonly size: number;
  /** Seconds since 1970. */
  readonly modified: number;
}

export interface SiteFile extends Stat {
  /** From the site's root, with a leading slash, as byte text. */
  readonly path: string;
  readonly kind:
    | 'template'
    /** Runs when it is requested, and cannot be included. */
    | 'script'
    /** Source code that only its own language can include. */
    | 'library'
    | 'static'
    /** Can be included, and is never served. */
    | 'private'
    /** CGI, PHP or the like, whose content is never read. */
    | 'program';
  /** Empty if the name does not tell. */
  readonly type: string;
  readonly charset?: string;
  /** These two are for `Content-Encoding` and `Content-Language`. */
  readonly encoding?: string;
  readonly language?: string;
  /** Set for a page that has `Last-Modified`. If it is `checked`, a visitor who has that version gets 304. */
  readonly dated?: 'sent' | 'checked';
  /** The shortest name by which MultiViews finds it, if that has an extension. */
  readonly stem?: string;
  /** Set for a template of a FirstClass set, which shows objects and is no page itself. */
  readonly isInSet?: boolean;
  /** Where it is once links are followed, if that is elsewhere. */
  readonly realPath?: string;
  /** Set if access rules keep strangers from it. Files behind the same password have the same guard. */
  readonly guard?: string;
}

/** The names of a site's files. It knows nothing outside the root, no dotfile but `/.well-known/`, and not the config. */
export interface Listing {
  /** The names that answer for a folder, best first. */
  readonly indexNames: readonly string[];
  /** Those that a folder's own rules put in their place. */
  readonly indexNamesOf?: (folder: string) => readonly string[] | undefined;
  /** The extensions of templates, in lower case. */
  readonly parsed: readonly string[];
  /** Whether the two below take any spelling that `spell` can correct. A file that is found has its own `path`. */
  readonly isLenient?: boolean;
  /** A path with each name as the site has it, for as long as exactly one fits but for case, accents' form or encoding. */
  readonly spell?: (path: string) => string;
  /** The names of the files and folders in a folder. */
  readonly namesIn?: (folder: string) => readonly string[];
  readonly rules?: PageRules;
  find(path: string): SiteFile | undefined;
  /** The path ends in a slash. */
  findFolder(path: string): Stat | undefined;
}

/** An include of a URL. */
export interface Subrequest {
  readonly path: string;
  readonly query: string | undefined;
  /** The path of the file that has the include. */
  readonly includer: string;
}

/** What .htaccess rules mean to a page while it runs. */
export interface PageRules {
  /** The value that a variable has for every request for a page, or else whether a request can have one. */
  variableOf(path: string, name: string): string | boolean;
  namesOfVariables(path: string): readonly string[];
  couldDivert(include: Subrequest, files: Listing, documentRoot: string): boolean;
  /** The URL that an include comes to, or the status with which the rules answer it. After a rewrite, a `#` ends the URL. */
  divert(
    include: Subrequest,
    visit: Visit,
    site: { files: Listing; documentRoot: string; now?: number; timeZone?: string },
  ): string;
}

/** The port to a site's files. */
export interface Files extends Listing {
  /** What runs when the file is requested, or else included by a page in the language `from`. */
  template(path: string, from?: Language): Template;
  /** The byte text of a `static` or `private` file. */
  textOf(path: string): string;
}

/** Answers for an address at which the site has no file, or passes. */
export type Fallback = (
  path: string,
  files: Files,
) => { readonly file: SiteFile; readonly template: Template } | undefined;

/** The file at a normalised path, or the index file of a path that ends in a slash. */
export function findPage(files: Listing, path: string): SiteFile | undefined {
  if (!path.endsWith('/')) return files.find(path);
  for (const name of files.indexNamesOf?.(path) ?? files.indexNames) {
    const file = files.find(name.startsWith('/') ? name : path + name);
    if (file) return file;
  }
  return undefined;
}
