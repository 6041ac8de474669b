import type { Target } from '../target.js';
import type { Term } from '../terms/term.js';
import { refuse } from '../untranslatable.js';

/** The least and the most arguments, and what writes the call. */
export type Definition = readonly [least: number, most: number, write: (target: Target, ...args: Term[]) => Term];

/** Each key is the names of one function, with spaces between them. */
export type Definitions = Readonly<Record<string, Definition>>;

export const MANY = Infinity;

/** `what` starts a sentence, such as `The format of "date_format"`. */
export function constantOf({ constant }: Term, what: string): string {
  return constant ?? refuse(`${what}, unless it is a constant,`);
}
