// What only code for people needs. A language's plain passes make these, and only the readable passes and the printer
// meet them.
import type { Effect } from './builtin.js';
import type { Block, Element, Expr, Member, Tagged } from './nodes.js';
import type { Type } from './types.js';

export type PlainStmt = Destructure | ForOf;
export type PlainExpr = Apply | This | Template | Delete | Spread | Lambda | Cast;

/** A local that takes one field of an object. */
export interface Binding {
  readonly name: string;
  /** The field, if its name is not the local's. */
  readonly key?: string;
  readonly default?: Expr;
}

/** `const { a, b } = value`. With `assign`, the locals have been declared before. */
export interface Destructure extends Tagged<'Destructure'> {
  readonly how: 'const' | 'let' | 'assign';
  readonly fields: readonly Binding[];
  readonly value: Expr;
}

/** `for (const item of items)`. A list of names takes each item apart, as in `[key, value]`. */
export interface ForOf extends Tagged<'ForOf'> {
  readonly label?: string;
  readonly item: string | readonly string[];
  /** Whether the body assigns to the item. */
  readonly isChanged?: boolean;
  readonly items: Expr;
  /** `for await`. */
  readonly waits?: boolean;
  readonly body: Block;
}

/** Calls a value: a method, a global, or a procedure of another module. The callee is evaluated first. */
export interface Apply extends Tagged<'Apply'> {
  readonly callee: Expr;
  readonly args: readonly Expr[];
  /** Whether it is a `new`. */
  readonly constructs?: boolean;
  /** `async` among them makes it an `await`. */
  readonly effects: readonly Effect[];
}

export type This = Tagged<'This'>;

/** A tagged template. It has one more text than values. */
export interface Template extends Tagged<'Template'> {
  readonly tag: Expr;
  readonly texts: readonly string[];
  readonly values: readonly Expr[];
}

export interface Delete extends Tagged<'Delete'> {
  readonly target: Member | Element;
}

/** `...value`, as an argument, an item of a `List`, or a field of `Fields`, whose name then means nothing. */
export interface Spread extends Tagged<'Spread'> {
  readonly value: Expr;
}

/** `(a, b) => value`. It shares the locals round it, and is `async` if its value waits. */
export interface Lambda extends Tagged<'Lambda'> {
  readonly parameters: readonly string[];
  readonly value: Expr;
}

/** `value as type`. */
export interface Cast extends Tagged<'Cast'> {
  readonly value: Expr;
  readonly type: Type;
}
