import type { Type } from './types.js';

/** What a built-in does beside computing its result. One with no effect is pure, and may run at compile time. */
export type Effect =
  | 'request'
  | 'clock'
  | 'files'
  /** Reads page variables that the call does not name. */
  | 'gets'
  /** Changes page variables. */
  | 'sets'
  /** Reads state that its language keeps for the page, such as a date format. */
  | 'state'
  /** Changes such state, reports a fault, draws a random number or calls the host. */
  | 'acts'
  | 'writes'
  | 'throws'
  | 'async';

/** What a built-in is for, where an analysis must know more than its effects. */
export type Role =
  /** Its result is safe to print, whatever it was given. */
  | 'escapes'
  /** The same, unless its second argument is `none`. */
  | 'encodes'
  /** Its result holds nothing of any argument but the first. */
  | 'picks'
  /** Reads the variable that its first argument names. */
  | 'reads'
  /** Sets the variable that its first argument names to its second. */
  | 'stores'
  /** Sets a variable for each named group of a pattern. */
  | 'captures'
  /** Draws a random number. */
  | 'draws'
  | 'hooks'
  /** Runs SQL. */
  | 'queries'
  /** Stands for a file that could not be compiled. */
  | 'fails';

export interface Parameter {
  readonly name: string;
  readonly type: Type;
  readonly arity: 'one' | 'optional' | 'rest';
}

/** A function of the runtime, as the passes and the backend know it. */
export interface Builtin {
  /** The specifier from which compiled code imports `name`. */
  readonly module: string;
  readonly name: string;
  /** The names by which templates call it, if they can. */
  readonly spellings: readonly string[];
  /** How a typed language declares it, in that language's own words. */
  readonly signatures?: readonly string[];
  /** Whether the page goes first, ahead of `parameters`. */
  readonly takesPage: boolean;
  readonly parameters: readonly Parameter[];
  readonly returns: Type;
  readonly effects: readonly Effect[];
  readonly role?: Role;
  /** How its behaviour is known, if its language's manual is incomplete. */
  readonly basis?: string;
  /** For one that takes the page only to enforce a limit: its result for constants, or nothing if only a run can tell. */
  readonly fold?: (...args: never[]) => unknown;
  readonly implementation: (...args: never[]) => unknown;
}

/** The least and the most arguments that a call may have. */
export function arityOf({ parameters }: Builtin): { least: number; most: number } {
  const least = parameters.filter(({ arity }) => arity === 'one').length;
  return { least, most: parameters.at(-1)?.arity === 'rest' ? Infinity : parameters.length };
}
