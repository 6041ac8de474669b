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
