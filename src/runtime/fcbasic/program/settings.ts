/** The `basic` part of a site's config. A program reaches nothing that it does not grant. */
export interface BasicSettings {
  /** The folder for `File` and `CopyFile`. */
  readonly files?: string;
  /** The names that `OpenConnection` may open. `*` stands for any. */
  readonly databases?: readonly string[];
  readonly mail?: boolean;
  /** Whether `Debug` runs. */
  readonly debug?: boolean;
  /** With `nonzero`, `If` takes any number but 0 for true, as Visual Basic does. */
  readonly truth?: 'exact' | 'nonzero';
  /** Folders to search for modules, beside the program's own, from the site's root. */
  readonly modules?: readonly string[];
}
