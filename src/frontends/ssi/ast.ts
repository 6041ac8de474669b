/** Offsets in the template. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface Text extends Range {
  readonly kind: 'Text';
}

export interface Directive extends Range {
  readonly kind: 'Directive';
  readonly name: string;
  readonly attributes: readonly Attribute[];
}

export interface Attribute {
  readonly name: string;
  /** Absent if there is no `=`. */
  readonly value?: string;
}

/** A directive that cannot be read, up to where the old server picked up again. */
export interface Malformed extends Range {
  readonly kind: 'Malformed';
  readonly reason: string;
}

/** A directive that is open at the end of its file. */
export interface Unfinished extends Range {
  readonly kind: 'Unfinished';
}

export type Markup = Directive | Malformed | Unfinished;

/** A `$name` in an attribute's value. */
export interface Variable {
  readonly kind: 'Variable';
  readonly name: string;
}
