// Control flow that JavaScript lacks. `lowerJumps` replaces all of it, so no later pass and no backend meets it.
// In a procedure that has these nodes, each loop and `Jump` has a label, every `Declare` stands at the start, and the
// body ends in a `Return`. Labels are unique in their procedure.
import type { Builtin } from './builtin.js';
import type { Block, Tagged } from './nodes.js';

export type Flow = Label | Goto | Gosub | GosubReturn | OnError | Resume | Guard;

/** A place that can be reached from anywhere in its procedure. Its name has no `#`. */
export interface Label extends Tagged<'Label'> {
  readonly label: string;
}

export interface Goto extends Tagged<'Goto'> {
  readonly label: string;
}

/** Jumps, and remembers where from. Each call of a procedure has its own stack of such places. */
export interface Gosub extends Tagged<'Gosub'> {
  readonly label: string;
}

/** Goes on after the latest `Gosub`. With none to return to, it runs `otherwise`. */
export interface GosubReturn extends Tagged<'GosubReturn'> {
  readonly otherwise: Block;
}

/** Lets the error go to the caller. */
export const OFF = '#off';
/** Goes on after the statement that failed. */
export const NEXT = '#next';
/** Runs that statement again. */
export const RETRY = '#retry';

/**
 * Chooses what a failing `Guard` does for the rest of this call: `OFF`, `NEXT`, `RETRY`, or a jump to a label. After
 * such a jump the handler is active, and errors go to the caller until a `Resume`.
 */
export interface OnError extends Tagged<'OnError'> {
  readonly mode: string;
}

/** Ends the active handler, and goes to `NEXT`, `RETRY` or a label. With no active handler, it runs `otherwise`. */
export interface Resume extends Tagged<'Resume'> {
  readonly target: string;
  readonly otherwise: Block;
}

/** One statement, as `OnError` and `Resume` count them. Of the nodes in this file, only `Goto` may be inside it. */
export interface Guard extends Tagged<'Guard'> {
  readonly body: Block;
  /** Runs when the program goes on after a failure of `body`. */
  readonly onSkip: Block;
}

/** What a language does at the points where control leaves the usual path. */
export interface FlowRule {
  /** `(page, error, place)`: takes note of an error that is about to be handled, or throws it if it cannot be. */
  readonly trap: Builtin;
  /** `(page)`: a handler has ended. */
  readonly recover: Builtin;
  /** `RETRY` gives up after this many failures in a row. */
  readonly maxFailures: number;
  /** `(page, depth, place)`: throws if `Gosub`s are nested too deeply. */
  readonly checkDepth: Builtin;
  /** `(error, place)`: what to throw in place of an error that leaves a recursive procedure. */
  readonly translate: Builtin;
  /** `(page, place)` and `(page)`: count the calls of a recursive procedure that waits. */
  readonly enter: Builtin;
  readonly leave: Builtin;
  /** Whether those of every recursive procedure are counted. */
  readonly countsCalls?: boolean;
}
