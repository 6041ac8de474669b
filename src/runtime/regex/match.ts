/** What the whole pattern and each group matched. A group that took no part is `undefined`. */
export type Captures = readonly (string | undefined)[];

export type Match = Captures & { readonly index: number };

/** A `RegExp` is one too, so compiled code uses a plain literal where that is enough, and needs no engine. */
export interface Pattern {
  readonly names?: ReadonlyMap<string, number>;
  exec(subject: string): Match | null;
}
