// These types import nothing, because a build copies them into its own declarations.

/** A compiled site. */
export interface Site {
  /** Runs one page, whatever the access rules. By default a GET to http://localhost from 127.0.0.1. */
  render(url: string, init?: RenderInit): Promise<Page>;
  /** The whole web server: pages, index files, static files, redirects, access rules and error pages. */
  fetch(request: Request): Promise<Response>;
  close(): Promise<void>;
}

export interface RenderInit {
  method?: string;
  headers?: ConstructorParameters<typeof Headers>[0];
  body?: ConstructorParameters<typeof Response>[0];
}

export interface Page {
  status: number;
  headers: Record<string, string | string[]>;
  /** It may be shared with other requests: do not write to it. */
  body: Uint8Array;
  diagnostics: Diagnostic[];
}

export interface Diagnostic {
  severity: 'error' | 'warning';
  code: string;
  message: string;
  hint?: string;
  /** From the site's root. */
  file: string;
  /** Counted from 1. */
  line: number;
  column: number;
  /** How many columns of that line are at fault, if that is known. */
  length?: number;
}

export interface RunOptions {
  /** Stops the clock at this time. */
  now?: Date;
  /** An IANA name such as `Europe/Oslo`. By default the config's, or else the system's. */
  timeZone?: string;
  /** With a seed, each request draws the same random numbers. */
  seed?: number;
  /** Where a site keeps what it stores. SSI pages store nothing. */
  dataDir?: string;
  /** A database URL, to use in place of `dataDir`. SSI pages have no use for it. */
  database?: string;
  /** Answers BASIC's `BatchAdmin`. */
  batchAdmin?: (command: string) => string | undefined | Promise<string | undefined>;
  /** Tells `fetch` a visitor's IP address. Without it pages see 127.0.0.1, and access rules that test it deny. */
  clientAddress?: (request: Request) => string | undefined;
  /** Is told of each fault that a request to `fetch` meets, since the visitor is not. */
  onDiagnostic?: (diagnostic: Diagnostic) => void;
  /** Takes each line that a page writes to the log. By default it goes to `console.error`. */
  log?: (line: string) => void;
  /**
   * The output of a FirstClass tag, or nothing to leave it to ssic. For `<X-FC-FIELD 6 "none">` the name is `FIELD`,
   * and the arguments are `6` and `none`.
   */
  firstClassTag?: (
    name: string,
    args: readonly string[],
    page: { readonly path: string; readonly header: (name: string) => string | undefined },
  ) => string | undefined;
  /** The objects that a FirstClass template set shows, in place of the site's `.fc.json` files. A path is like `/News/m1`. */
  firstClassStore?: {
    /** The object at a path, or nothing. */
    get(path: string): Eventually<FirstClassObject | undefined | null>;
    /** The entries of a container, as objects or by their names. Nothing, for a message. */
    list(
      path: string,
    ): Eventually<
      { folders?: (FirstClassObject | string)[]; items?: (FirstClassObject | string)[] } | undefined | null
    >;
  };
}

/** A message or a container of a FirstClass site. */
export interface FirstClassObject {
  /** The number of the template that shows it. By default 141. */
  form?: number;
  editable?: boolean;
  /** The fields of its header, such as `Name` and `Subject`. */
  data?: Record<string, string | number>;
  /** The fields of its form, by their numbers. */
  fields?: Record<string, string | number>;
  /** Plain text. */
  body?: string;
}

type Eventually<Value> = Value | Promise<Value>;
