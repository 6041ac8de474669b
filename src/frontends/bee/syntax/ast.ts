/** Offsets in the template. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** Tags and scripts give the same nodes. */
export type Statement = Text | Naked | Command | Sequence | If | Switch | Body | Broken;

export interface Text extends Range {
  readonly kind: 'Text';
}

/** `${...}`. */
export interface Naked extends Range {
  readonly kind: 'Naked';
  readonly inner: string;
}

export interface Command extends Range {
  readonly kind: 'Command';
  /** In lower case, without the underscores at its start. */
  readonly name: string;
  /** The object of `object%name`, which may hold values in braces. */
  readonly object: string | null;
  readonly attributes: readonly Attribute[];
}

export interface Attribute extends Range {
  /** In lower case, without underscores. Blank for a value with no name. */
  readonly name: string;
  /** With its quotes and escapes removed, and its braces still in it. */
  readonly value: string;
  readonly isAbsolute: boolean;
}

export interface Sequence {
  readonly kind: 'Sequence';
  /** Whether it is a block in braces, and so not the top level of its file. */
  readonly isBlock: boolean;
  readonly body: readonly Statement[];
}

export interface Part {
  readonly head: Command;
  readonly body: readonly Statement[];
}

/** The first head is `if`, `access`, `show` or `hide`, and the others `elseif` or `else`. */
export interface If {
  readonly kind: 'If';
  readonly parts: readonly Part[];
}

/** Each head is `case` or `default`. */
export interface Switch {
  readonly kind: 'Switch';
  readonly head: Command;
  readonly parts: readonly Part[];
}

/** A loop or a function. */
export interface Body extends Part {
  readonly kind: 'Body';
}

/** A syntax error, up to where the parser could pick up again. */
export interface Broken extends Range {
  readonly kind: 'Broken';
  readonly reason: string;
  /** Where the fault is. */
  readonly at: number;
}

export interface Closer extends Range {
  readonly kind: 'Closer';
  readonly name: string;
}

/** What the parser makes of a `<bee`, a `</bee` or a `<script`. */
export type Markup = Text | Command | Closer | Broken | (Sequence & Range);
