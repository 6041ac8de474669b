// What the .htaccess files above a folder say, as byte text. A build carries it as JSON.
import type { Pattern } from '../../runtime/regex/match.js';

export interface FolderRules {
  readonly index?: readonly string[];
  /** The deepest folder's come first. */
  readonly redirects: readonly Redirect[];
  readonly rewriting?: Rewriting;
  /** By status: a path in the site, a URL, or a message. */
  readonly errorDocuments: Readonly<Record<string, string>>;
  readonly marks: readonly Mark[];
  /** From the root down. HEAD counts as GET. */
  readonly access: Readonly<Record<'GET' | 'POST', readonly Access[]>>;
}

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
}

export interface Rewriting {
  /** Patterns see the path from here. */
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
}

export interface RewriteCondition {
  readonly subject: string;
  /** A string is a file test such as `-f`, or a comparison such as `=on`. */
  readonly test: string | Regex;
  readonly isNegated: boolean;
  readonly ignoresCase: boolean;
  readonly orNext: boolean;
}

/** `SetEnvIf`, for the access rules that test its variables. A name that starts with `!` is unset. */
export interface Mark {
  readonly attribute: string;
  readonly pattern: Regex;
  readonly names: readonly string[];
}

/** One folder's or one `<Files>` section's say. Each part that it has replaces the same part of those before it. */
export interface Access {
  readonly files?: Regex;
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
  | { readonly kind: 'any' | 'all' | 'none'; readonly parts: readonly Requirement[] };
