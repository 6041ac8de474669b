export type Alternatives = readonly (readonly Item[])[];
export type Item = Byte | Escape | Class | Dot | Anchor | Group | Backreference | Repeat | Options | Unsupported;
export type ClassMember = Byte | Escape | Range | Posix | Unsupported;

export interface Byte {
  readonly kind: 'Byte';
  readonly code: number;
}

/** `\d`, `\W` and the like. */
export interface Escape {
  readonly kind: 'Escape';
  readonly letter: string;
}

export interface Range {
  readonly kind: 'Range';
  readonly from: number;
  readonly to: number;
}

export interface Posix {
  readonly kind: 'Posix';
  readonly name: string;
  readonly negated: boolean;
}

export interface Class {
  readonly kind: 'Class';
  readonly negated: boolean;
  readonly members: readonly ClassMember[];
}

export interface Dot {
  readonly kind: 'Dot';
}

export interface Anchor {
  readonly kind: 'Anchor';
  readonly mark: '^' | '$' | 'A' | 'G' | 'z' | 'Z' | 'b' | 'B' | '<' | '>';
}

export interface Group {
  readonly kind: 'Group';
  /** What follows `(?`, or nothing for a group that captures. */
  readonly opener: '' | ':' | '>' | '=' | '!' | '<=' | '<!';
  /** Of a group that captures. */
  readonly number?: number;
  readonly name?: string;
  readonly options?: Options;
  readonly body: Alternatives;
}

export interface Backreference {
  readonly kind: 'Backreference';
  readonly to: number | string;
}

export interface Repeat {
  readonly kind: 'Repeat';
  readonly item: Exclude<Item, Options>;
  readonly least: number;
  readonly most: number;
  /** `?` for lazy, `+` for possessive. */
  readonly mode: '' | '?' | '+';
}

/** `(?i-s)`: the letters to turn on, and off. */
export interface Options {
  readonly kind: 'Options';
  readonly on: string;
  readonly off: string;
}

/** Valid PCRE that no engine here can run. */
export interface Unsupported {
  readonly kind: 'Unsupported';
  readonly feature: string;
}
