// What the .htaccess files above a folder say, as byte text. A build carries it as JSON, and a migrated project as a
// literal, so a field that is added must be optional.
import type { Condition as Parsed, Word } from '../../runtime/apache/expression-ast.js';
import type { Pattern } from '../../runtime/regex/match.js';
import type { EtagPart } from '../conditional.js';

/** What a folder, or a section such as `<Files>`, says. */
export interface Rules {
  readonly index?: readonly string[];
  /** `DirectoryIndexRedirect`: the status, or 0 for none. */
  readonly indexRedirect?: number;
  /** `DirectorySlash`. On, unless given. */
  readonly addsSlash?: boolean;
  /** `FallbackResource`. Empty for none. */
  readonly fallback?: string;
  readonly acceptsPathInfo?: boolean;
  /** `Options Indexes`. */
  readonly listsFolders?: boolean;
  readonly listing?: ListingRules;
  readonly multiViews?: boolean;
  readonly languagePriority?: readonly string[];
  /** `ForceLanguagePriority`: `prefer`, `fallback`, both or neither. */
  readonly forcedPriority?: readonly string[];
  /** The deepest folder's come first. */
  readonly redirects?: readonly Redirect[];
  readonly rewriting?: Rewriting;
  /** By status: a path in the site, a URL, or a message. */
  readonly errorDocuments?: Readonly<Record<string, string>>;
  readonly marks?: readonly Mark[];
  /** `SetEnv`. In a section, `null` is an `UnsetEnv`. */
  readonly variables?: Readonly<Record<string, string | null>>;
  /** From the root down. */
  readonly headers?: readonly HeaderRule[];
  readonly requestHeaders?: readonly HeaderRule[];
  readonly expiresActive?: boolean;
  /** By a type such as `text/css` or `image/*`. That of `ExpiresDefault` is under `*`. */
  readonly expires?: Readonly<Record<string, Lifetime>>;
  /** `FileETag`. Empty for none. */
  readonly etag?: readonly EtagPart[];
  /** `ForceType` inside `<If>`. Any other type is a fact of the file. */
  readonly type?: string;
  /** Where the last line of each directive stands, by its name in lower case. That of an `ErrorDocument` is under its status. */
  readonly at?: Readonly<Record<string, Place>>;
}

export interface FolderRules extends Rules {
  readonly redirects: NonNullable<Rules['redirects']>;
  readonly errorDocuments: NonNullable<Rules['errorDocuments']>;
  readonly marks: NonNullable<Rules['marks']>;
  /** From the root down. HEAD counts as GET, and so does OPTIONS if it has no list. */
  readonly access: Readonly<Record<'GET' | 'POST', readonly Access[]>> & { readonly OPTIONS?: readonly Access[] };
  /** In the order in which they are laid over the folder's own rules. */
  readonly sections?: readonly Section[];
}

/** The requests that a section is for. `<ElseIf>` and `<Else>` have the negations of the tests before them in `when`. */
export interface Scope {
  readonly files?: Regex;
  readonly when?: Condition;
}

export interface Section extends Scope {
  readonly rules: Rules;
}

/** A file and a line, such as `/shop/.htaccess:12`. A build leaves it out. */
export type Place = string;

/** The rules for the folder that holds a path, if any .htaccess stands above it. */
export type RulesAt = (path: string) => FolderRules | undefined;

/** What JSON keeps of the rules. */
export type StoredRules = Stored<FolderRules>;

type Stored<Data> = Data extends Regex ? StoredRegex : { readonly [Key in keyof Data]: Stored<Data[Key]> };

/** A PCRE pattern that is known to be valid. */
export interface StoredRegex {
  readonly source: string;
  readonly ignoresCase?: boolean;
  /** A `RegExp` that does the same, in linear time. */
  readonly harmless?: readonly [source: string, flags: string];
  /** Where any other stands, for a refusal. */
  readonly path?: string;
  readonly place?: string;
}

export type Regex = StoredRegex & Pick<Pattern, 'exec'>;

export interface Redirect {
  readonly status: number;
  /** A string is a prefix of whole segments. */
  readonly from: string | Regex;
  readonly to?: string;
  /** Takes the place of `to` in a section, for a target with variables. */
  readonly word?: Word;
  readonly at?: Place;
}

export interface Rewriting {
  /** Patterns see the path from here. In a section it is empty, and they see the whole name on the disk. */
  readonly folder: string;
  readonly base: string;
  readonly rules: readonly RewriteRule[];
}

export interface RewriteRule {
  readonly pattern: Regex;
  readonly isNegated: boolean;
  readonly to: string;
  readonly conditions: readonly RewriteCondition[];
  /** By their short names, in upper case. */
  readonly flags: Readonly<Partial<Record<string, string>>>;
  /** The values of the flags `E` and `CO`, which a rule can have more than once. */
  readonly variables?: readonly string[];
  readonly cookies?: readonly string[];
  readonly at?: Place;
}

export interface RewriteCondition {
  readonly subject: string;
  /** A string is a file test such as `-f`, or a comparison such as `=on`, `>2000` or `-lt8`. */
  readonly test: string | Regex;
  readonly isNegated: boolean;
  readonly ignoresCase: boolean;
  readonly orNext: boolean;
  /** That of `RewriteCond expr`. It takes the place of `subject` and `test`. */
  readonly when?: Condition;
  /** The flag `NV`: the headers that it reads are not named in `Vary`. */
  readonly hidesHeaders?: boolean;
}

/** `SetEnvIf` and its kin. `SetEnvIfExpr` has `when` in place of a pattern. */
export interface Mark {
  /** In lower case: a header, a variable, or a word such as `request_uri`. */
  readonly attribute?: string;
  /** For an attribute that is a pattern of headers' names. */
  readonly from?: Regex;
  readonly pattern?: Regex;
  readonly when?: Condition;
  /** Each as it was written: `name`, `name=value`, or `!name` to unset it. */
  readonly names: readonly string[];
}

/** A line of `Header` or `RequestHeader`. */
export interface HeaderRule {
  readonly action: 'add' | 'append' | 'echo' | 'edit' | 'edit*' | 'merge' | 'set' | 'setifempty' | 'unset';
  /** As it was written. */
  readonly name: string;
  /** A string, unless it depends on the request. */
  readonly value?: string | Word;
  /** What `edit` replaces, or the names that `echo` copies. */
  readonly pattern?: Regex;
  /** Whether redirects and the server's own error pages get it too. */
  readonly isAlways?: boolean;
  /** The variable of `env=`, with a `!` if it must not be set. */
  readonly variable?: string;
  readonly when?: Condition;
  readonly at?: Place;
}

export interface Lifetime {
  readonly since: 'access' | 'modification';
  readonly seconds: number;
  readonly at?: Place;
}

/** How the listing of a folder looks. */
export interface ListingRules {
  /** Those of `IndexOptions`, by their names in lower case. One that is off is `false`. */
  readonly options?: Readonly<Record<string, string | boolean>>;
  /** Wildcards. */
  readonly ignored?: readonly string[];
  readonly descriptions?: readonly (readonly [name: string, html: string])[];
  readonly header?: string;
  readonly readme?: string;
  readonly styleSheet?: string;
  readonly headInsert?: string;
  /** As a query gives it, such as `C=M;O=D`. */
  readonly order?: string;
}

/** One folder's or one section's say. Each part that it has replaces the same part of those before it. */
export interface Access extends Scope {
  readonly hosts?: Hosts;
  readonly requirement?: Requirement;
  readonly realm?: string;
  /** Names and hashes of passwords. */
  readonly users?: readonly (readonly [string, string])[];
  readonly groups?: readonly (readonly [string, readonly string[]])[];
}

/** `Order`, `Allow`, `Deny` and `Satisfy`. */
export interface Hosts {
  readonly allowsByDefault: boolean;
  readonly allow: readonly Requirement[];
  readonly deny: readonly Requirement[];
  readonly satisfiesAny: boolean;
}

export type Requirement =
  | { readonly kind: 'granted' | 'denied' | 'unknown' | 'valid-user' }
  | { readonly kind: 'ip' | 'env' | 'method' | 'user' | 'group'; readonly values: readonly string[] }
  | { readonly kind: 'expr'; readonly when: Condition }
  | { readonly kind: 'any' | 'all' | 'none'; readonly parts: readonly Requirement[] };

/** An expression whose patterns are compiled. A variable's name is in upper case, and a function's in lower case. */
export type Condition =
  | Extract<Parsed, { kind: 'Constant' | 'Unary' | 'Binary' | 'Compare' | 'In' }>
  | { readonly kind: 'Not'; readonly operand: Condition }
  | { readonly kind: 'Logic'; readonly operator: '&&' | '||'; readonly left: Condition; readonly right: Condition }
  | { readonly kind: 'Match'; readonly left: Word; readonly pattern: Regex };
