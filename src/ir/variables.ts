// Variables that are found by name while a page runs, and the other things that a page can leave until then. They are
// nodes so that an analysis can see them, and a pass can remove them. The printer knows only how to get and set a
// variable with a plain name, so a language's last pass turns whatever else is left into calls of its runtime.
import type { Block, Expr, Tagged } from './nodes.js';

export type DynamicStmt = ClearVariable | Alias | Define | Each;
export type DynamicExpr = Variable | ComputedName | Expand | Evaluate | Hole | After | Dispatch;

/** What names a variable. As an operand it is the variable itself, which the callee may read and change. */
export type Place = Variable | ComputedName | Evaluate;

/** A variable, or with `key` one element of it. */
export interface Variable extends Tagged<'Variable'> {
  /** Its name space. Blank for the usual one. */
  readonly group: string;
  /** Blank for the whole group. */
  readonly name: string;
  readonly key?: Expr;
}

export interface ComputedName extends Tagged<'ComputedName'> {
  readonly group: string;
  readonly name: Expr;
  readonly key?: Expr;
}

export interface GetVariable extends Tagged<'GetVariable'> {
  readonly variable: Place;
  /** Its text, or the array that it holds, or whether it has been set. */
  readonly as: 'text' | 'whole' | 'defined';
}

/** A variable of the page lasts for the request, and is shared with includes. */
export interface SetVariable extends Tagged<'SetVariable'> {
  readonly variable: Place;
  readonly value: Expr;
}

export interface ClearVariable extends Tagged<'ClearVariable'> {
  readonly variable: Place;
}

/** Makes `alias` another name for `original`, which is looked up in `scope`. With neither, it shares that whole scope. */
export interface Alias extends Tagged<'Alias'> {
  readonly scope: 'own' | 'caller' | 'top';
  readonly alias?: Place;
  /** The same name as `alias`, unless given. */
  readonly original?: Place;
}

/** A text in which macros are replaced. A macro can do whatever the code round it can. */
export interface Expand extends Tagged<'Expand'> {
  readonly text: Expr;
  /** Whether the text is from outside the templates, and so may change less. */
  readonly isGuarded?: boolean;
}

/** Source text with values in it, which is read only once they are known. */
export interface Evaluate extends Tagged<'Evaluate'> {
  /** What the text is read as, in its language's words. */
  readonly syntax: string;
  /** Whether text of that syntax can name variables and procedures. */
  readonly canName: boolean;
  /** The text. A number stands for that hole. */
  readonly parts: readonly (string | number)[];
  /** They are evaluated once each, in order. `role` is what `expected` takes the value for, in its language's words. */
  readonly holes: readonly { readonly value: Expr; readonly role: string }[];
  /** What the text means if each value fits its role. It has the values as `Hole`s. */
  readonly expected?: Expr;
  /** The name of the procedure that the text calls, if it is written to call one. It may have `Hole`s. */
  readonly calls?: Expr;
  /** Whether that can be `async`, once a pass has found out. */
  readonly waits?: boolean;
}

/** A value of the nearest `Evaluate` whose `expected` this is in. */
export interface Hole extends Tagged<'Hole'> {
  readonly index: number;
}

/** Runs statements, and then gives a value. */
export interface After extends Tagged<'After'> {
  readonly body: Block;
  readonly value: Expr;
}

/** From here on, a `Dispatch` of `name` runs this procedure of the module, in a scope of its own. */
export interface Define extends Tagged<'Define'> {
  readonly name: string;
  readonly procedure: string;
  /** For arguments that a call leaves out. They are evaluated then, in the caller's scope. */
  readonly defaults: readonly (readonly [name: string, value: Expr])[];
  /** The arguments that it takes as they are written. */
  readonly verbatim: readonly string[];
}

/** Calls whichever procedure has been defined under a name. `Program` tells which those can be. */
export interface Dispatch extends Tagged<'Dispatch'> {
  readonly name: Expr;
  /** The name of the object, for a method. */
  readonly object?: Expr;
  /** The name under which the method's procedure is defined, once a pass has found it. */
  readonly target?: string;
  /** Whether what it calls can be `async`, once a pass has found out. */
  readonly waits?: boolean;
  /** The only procedure that it can run, if a pass has found that in this module. */
  readonly procedure?: string;
  readonly args: readonly (readonly [name: string, value: Expr])[];
  /** How the call is written, in its language's words. */
  readonly form: string;
}

/** A loop that puts each item of `source` into a variable. */
export interface Each extends Tagged<'Each'> {
  readonly variable: Place;
  readonly source: Expr;
  /** The most passes. */
  readonly limit?: Expr;
  readonly body: Block;
}
