/** The module that a site's config names as `bee.module`. A function that waits must be declared `async`. */
export interface BeeModule {
  /** `{name|slug:-}` calls `slug(text, '-', call)`. The whole input is `call.getArray('arg%values')`. */
  readonly conversions?: Readonly<
    Record<string, (input: string, argument: string, call: BeeCall) => BeeResult | Promise<BeeResult>>
  >;
  /** `weather City=Oslo;` calls `weather({ city: 'Oslo' }, call)`. What it returns is `result%weather`. */
  readonly commands?: Readonly<
    Record<string, (args: Readonly<Record<string, string>>, call: BeeCall) => BeeResult | Promise<BeeResult>>
  >;
}

/** A text or an array. `true` and `false` are 1 and 0. */
export type BeeResult =
  | string
  | number
  | boolean
  | (string | number)[]
  | Map<string, string | number>
  | { readonly [key: string]: string | number }
  | null
  | void;

/** The page, as a BEE function would see it. A name is written as in BEE: `session%user:name`. */
export interface BeeCall {
  get(name: string): string;
  getArray(name: string): Map<string, string>;
  set(name: string, value: BeeResult): void;
  /** Adds to the page, unescaped. */
  write(text: string): void;
}
