// Control flow that JavaScript lacks. `lowerJumps` replaces all of it, so no shared pass and no backend meets it.
// In a procedure that has these nodes, each loop and `Jump` has a label, every `Declare` stands at the start, and the
// body ends in a `Return`. Labels are unique in their procedure.
import type { Block, Node, Own } from '../../ir/nodes.js';
import type { Span } from '../../ir/source.js';
import { findAll } from '../../ir/walk.js';

export type Verb =
  /** A place that can be reached from anywhere in its procedure. */
  | 'Label'
  | 'Goto'
  /** Jumps, and remembers where from. Each call of a procedure has its own stack of such places. */
  | 'Gosub'
  /** Goes on after the latest `Gosub`. With none to return to, it runs `otherwise`. */
  | 'GosubReturn'
  /**
   * Its label chooses what a failing `Guard` does for the rest of this call: `OFF`, `NEXT`, `RETRY`, or a jump. After
   * such a jump the handler is active, and errors go to the caller until a `Resume`.
   */
  | 'OnError'
  /** Ends the active handler, and goes to `NEXT`, `RETRY` or a label. With no active handler, it runs `otherwise`. */
  | 'Resume'
  /**
   * One statement, as `OnError` and `Resume` count them. Of these nodes, only `Goto` may be in its `body`. Its
   * `otherwise` runs when the program goes on after a failure.
   */
  | 'Guard';

export type Flow<Which extends Verb = Verb> = Own & { readonly verb: Which };

/** Lets the error go to the caller. */
export const OFF = '#off';
/** Goes on after the statement that failed. */
export const NEXT = '#next';
/** Runs that statement again. */
export const RETRY = '#retry';

export function flow(verb: Verb, span: Span, label = '', otherwise: Block = []): Flow {
  return { kind: 'Own', verb, label, body: [], otherwise, span };
}

export const labelAt = ({ span }: { span: Span }, label: string): Flow => flow('Label', span, label);

export const goto = ({ span }: { span: Span }, label: string): Flow => flow('Goto', span, label);

export const guardOf = (span: Span, body: Block, onSkip: Block): Flow => ({ ...flow('Guard', span, '', onSkip), body });

export function isFlow(node: Node): node is Flow {
  return node.kind === 'Own';
}

export function is<Which extends Verb>(node: Node | undefined, verb: Which): node is Flow<Which> {
  return node?.kind === 'Own' && node.verb === verb;
}

export function findFlow(nodes: readonly Node[], verb: Verb): Flow[] {
  return findAll(nodes, 'Own').filter((node) => is(node, verb));
}
