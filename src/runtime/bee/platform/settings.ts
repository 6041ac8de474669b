/** What the old host set for a site. Paths, names and values are byte text; `sockets` and `exec` are Unicode, for the host. */
export interface PlatformSettings {
  /** The variables of the site's scheme and text files, which hold until the store has its own. */
  readonly variables: readonly (readonly [
    file: string,
    name: string,
    entries: readonly (readonly [string, string])[],
  ])[];
  readonly realms: readonly (readonly [name: string, realm: Realm])[];
  readonly allowSetAuth: boolean;
  /** Unless false, a page's SQL is read as MySQL. */
  readonly translateSql?: boolean;
  /** From the data folder. */
  readonly virtualBaseFolder: string;
  readonly sockets?: { readonly connect?: readonly string[]; readonly listen?: readonly string[] };
  readonly exec?: Readonly<Record<string, readonly string[]>>;
}

/** Where a realm's users are. With neither a table nor a scheme file, they are in the store. */
export interface Realm {
  readonly table?: string;
  readonly database?: string;
  /** For each of the six fields, its column, or `#` and a constant. */
  readonly columns?: Readonly<Record<string, string>>;
  readonly scheme?: string;
  readonly encryption?: 'plain' | 'md5' | 'sha1' | 'mysql323' | 'mysql41';
}

export const NO_SETTINGS: PlatformSettings = {
  variables: [],
  realms: [],
  allowSetAuth: false,
  virtualBaseFolder: 'virtualbase',
};
