import type { Finding } from '../ir/finding.js';
import type { Situation, Target } from '../ir/includes.js';
import type { Module } from '../ir/nodes.js';
import type { Goal, Pass } from '../ir/passes/index.js';
import type { Naming, Program } from '../ir/program.js';
import type { Source, Span } from '../ir/source.js';
import type { Extensions } from '../runtime/bee/extensions.js';
import type { Listing, SiteFile, Subrequest } from '../runtime/core/files.js';
import type { Limits } from '../runtime/core/limits.js';
import type { Codec } from '../text/codec.js';
import type { BasicOptions } from './fcbasic/lower/lower.js';

/** A language, as the rest of the compiler sees it. */
export interface Frontend {
  /** Never throws for a fault of the template: it reports the fault, and carries on. */
  lower(source: Source, options: LowerOptions): Lowered;
  /** Each way in which an include can reach the file at `path`, as far as that changes what the file includes. */
  readonly origins: (path: string) => readonly Target[];
  /** What is done to a lowered module, in order. Without it, the standard passes. */
  passes?(options: PassOptions): readonly Pass[];
  /** How it names variables, unless they are all in one group and ignore case. */
  readonly naming?: Omit<Naming, 'origins'>;
  /** What the site's pages in this language make it answer beside its files. */
  routes?(options: LowerOptions): SiteRoutes;
  plain?(program: Program, options: PlainOptions): PlainForm;
  /** What each file is, in a language whose files are programs. It holds for both forms. */
  roles?(program: Program, options: LowerOptions): ReadonlyMap<string, Role>;
}

export interface SiteRoutes {
  /** Whether a page can wait for a database, the store or the network. */
  readonly usesPorts: boolean;
  readonly editorPages: boolean;
  readonly uploadedFiles: boolean;
  /** Prefixes of addresses, and the templates that answer for the missing pages under them. */
  readonly virtualPages: readonly (readonly [prefix: string, path: string])[];
}

export interface PassOptions extends Goal, LowerOptions {
  /** Its depth is 0 if the file is compiled as a requested page. */
  readonly situation: Situation;
}

/** A `job` changes data or files and never reads the request, so it gets no URL. What is `shared` is only a part of others. */
export type Role = 'program' | 'job' | 'shared';

export interface Lowered {
  readonly module: Module;
  readonly findings: readonly Finding[];
}

export interface LowerOptions {
  /** Absent for a template that is compiled on its own. */
  readonly site?: SiteView;
  /** Whether the dialect was detected, so that each Apache expression may choose its own syntax. */
  readonly isDetected: boolean;
  readonly limits: Limits;
  /** Whether paths with the wrong case or with backslashes, and `<!-- #include`, work as they did on Windows and Mac servers. */
  readonly isLenient?: boolean;
  /** Whether a `<!--#...-->` that names no directive is plain text. */
  readonly keepOtherComments?: boolean;
  /** The number of the first entry for FirstClass's `@list`, if the config fixes it. */
  readonly listBase?: 0 | 1;
  /** The programs and commands for which the config has a hook. */
  readonly hookNames?: readonly string[];
  /** The X-FC tags for which the config has an output. */
  readonly tagNames?: readonly string[];
  /** What the site's module supplies, and whether the config turns the debugger on or off. */
  readonly bee?: { readonly extensions?: Extensions; readonly debug?: boolean; readonly hasSchemeFiles?: boolean };
  readonly basic?: BasicOptions;
}

export interface PlainOptions extends LowerOptions {
  /** The files that must stay in the exact form. */
  readonly exact: ReadonlySet<string>;
  readonly codecOf: (path: string) => Codec;
  /** The names of the config's `variables`, as byte text. */
  readonly variableNames: readonly string[];
}

/** A language's files as code with locals, parameters and ordinary strings. A file that it lacks stays exact. */
export interface PlainForm {
  /** By path. A path at which the site has no file is a module that the others share. */
  readonly modules: ReadonlyMap<string, Module>;
  readonly fallbacks: readonly Fallback[];
  /**
   * The files of `modules` that are also written in the exact form, as NAME.exact.ts. Exact code includes that copy, and
   * so does every include that is looked up at run time. If it is `requested`, a request for the file runs the copy too.
   */
  readonly exactCopies?: ReadonlyMap<string, 'included' | 'requested'>;
  /** The class that pages get, if they need more than `Page`. It extends that, and has the same constructor. */
  /** The codec in which the modules are written, if it is not each file's own. Their pages are then sent in it too. */
  readonly codec?: Codec;
  readonly pageClass?: { readonly module: string; readonly name: string };
}

/** Why a file or a function stays exact. Both texts are Unicode, and in the user's words. */
export interface Fallback {
  readonly span: Span;
  /** What the template does there, such as "a variable whose name is computed". */
  readonly construct: string;
  /** The edit to the template that would lift it, as a sentence. */
  readonly remedy: string;
}

export interface SiteView {
  readonly files: Listing;
  /** All the files that could hold source code. */
  textFiles(): readonly SiteFile[];
  /** The byte text of a file. Empty if it cannot be read. */
  textOf(path: string): string;
  /** Whether the file's own module serves this language's includes. If not, they must look it up at run time. */
  canLink(path: string): boolean;
  readonly rules?: RulesView;
}

/** What the site's .htaccess files mean to its templates. */
export interface RulesView {
  /** Whether a rule anywhere in the site can set a variable. Any page may include a fragment that reads it. */
  maySet(name: string): boolean;
  /** Whether only a request can tell what an include leads to. */
  couldDivert(include: Subrequest): boolean;
  /** What `#config` starts with in a file. */
  defaultsOf(path: string): { readonly errorText?: string; readonly timeFormat?: string; readonly echoText?: string };
}
