const MB = 1024 * 1024;

/** What the config's `limits` can set. */
export interface Limits {
  /** The size of one template. */
  readonly fileBytes: number;
  /** How many directives, commands or statements one template may have. */
  readonly statements: number;
  /** How many blocks, or brackets, may enclose each other in one template. */
  readonly nesting: number;
  /** How many includes may enclose each other. Unless given, each dialect has its own. */
  readonly includeDepth?: number;
  /** How many includes one page may run. A limit on depth alone lets a file that includes itself twice run for years. */
  readonly includes: number;
  /** How often BEE may expand the result of an expansion. */
  readonly expansionDepth: number;
  /** How many calls may enclose each other. Unless given, each language has its own. */
  readonly callDepth?: number;
  readonly stringBytes: number;
  readonly arrayElements: number;
  /** The size of one page's reply. */
  readonly outputBytes: number;
  /** How much memory one page may come to hold. */
  readonly memoryBytes: number;
  /** The longest text for a pattern that only a backtracking engine can run. */
  readonly patternInputBytes: number;
  /** The size of a pattern that a visitor supplies, with its counted repeats written out. */
  readonly patternBytes: number;
  /** How many steps one match may take. */
  readonly patternSteps: number;
  /** How long one page may run. */
  readonly seconds: number;
  /** How many passes of loops, calls and expansions one BEE page may make. */
  readonly steps: number;
  /** The size of a request's body. */
  readonly bodyBytes: number;
  /** How many fields a request's form may have. */
  readonly formFields: number;
  /** The size of a site's texts, schemes and users together. */
  readonly storeBytes: number;
  /** The size of one uploaded file, and of all. */
  readonly uploadBytes: number;
  readonly allUploadBytes: number;
  /** How many runs of form applications the store may hold. */
  readonly instances: number;
  /** The size of what one of them keeps between requests, and of all. */
  readonly instanceBytes: number;
  readonly allInstanceBytes: number;
}

export const DEFAULT_LIMITS: Limits = {
  fileBytes: 32 * MB,
  statements: 100_000,
  nesting: 200,
  includes: 100_000,
  expansionDepth: 100,
  stringBytes: 32 * MB,
  arrayElements: 1_000_000,
  outputBytes: 64 * MB,
  memoryBytes: 256 * MB,
  patternInputBytes: 8192,
  patternBytes: 2000,
  patternSteps: 10_000_000,
  seconds: 10,
  steps: 2_000_000,
  bodyBytes: 8 * MB,
  formFields: 100_000,
  storeBytes: 64 * MB,
  uploadBytes: 5 * MB,
  allUploadBytes: 1024 * MB,
  instances: 10_000,
  instanceBytes: 4 * MB,
  allInstanceBytes: 256 * MB,
};
