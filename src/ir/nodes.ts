import type { Builtin, ValueType } from './builtin.js';
import type { IncludeRule, Target } from './includes.js';
import type { Source, Span } from './source.js';

/** One template. */
export interface Module {
  readonly source: Source;
  /** What runs when the file is requested or included. */
  readonly main: Procedure;
  readonly procedures: readonly Procedure[];
}

/** A function. The page is its first parameter, and is not listed. */
export interface Procedure {
  readonly name: string;
  readonly parameters: readonly { readonly name: string; readonly type: ValueType }[];
  readonly returns: ValueType;
  readonly body: Block;
  /** Set by `inferAsync`. */
  readonly isAsync: boolean;
  readonly span: Span;
}

export type Node = Stmt | Expr;
export type Block = readonly Stmt[];
export type Stmt = Write | Do | Declare | SetVariable | If | Loop | Labelled | Jump | Return | Try | Include;
export type Expr = Literal | Concat | Local | Assign | GetVariable | Call | Invoke | Reference | Not | Binary | Choice;

/** A string is text of one code unit per byte. */
export type Constant = string | number | boolean | undefined | RegExp | readonly Constant[];

interface Tagged<Kind extends string> {
  readonly kind: Kind;
  readonly span: Span;
}

/** Adds text to the page. */
export interface Write extends Tagged<'Write'> {
  readonly value: Expr;
}

/** Evaluates an expression for its effects. */
export interface Do extends Tagged<'Do'> {
  readonly value: Expr;
}

/** A local variable, visible to the end of its block. It may not hide another. */
export interface Declare extends Tagged<'Declare'> {
  readonly name: string;
  readonly value: Expr;
}

/** Stores text in a page variable, which lasts for the request and is shared with includes. Names ignore ASCII case. */
export interface SetVariable extends Tagged<'SetVariable'> {
  readonly name: string;
  readonly value: Expr;
}

/** Runs the first branch whose test is true. The list is flat so that a long chain costs no stack. */
export interface If extends Tagged<'If'> {
  readonly branches: readonly Branch[];
  readonly otherwise: Block;
}

export interface Branch {
  readonly test: Expr;
  readonly body: Block;
}

/** `step` runs after each pass, also one that ends in `continue`. */
export interface Loop extends Tagged<'Loop'> {
  readonly label?: string;
  readonly test: Expr;
  readonly step?: Expr;
  readonly body: Block;
}

/** A block that `break` can leave. */
export interface Labelled extends Tagged<'Labelled'> {
  readonly label: string;
  readonly body: Block;
}

/** With no label, it acts on the nearest loop. */
export interface Jump extends Tagged<'Jump'> {
  readonly how: 'break' | 'continue';
  readonly label?: string;
}

export interface Return extends Tagged<'Return'> {
  readonly value?: Expr;
}

/** An error region. What `body` throws is the local `error` in `handler`. */
export interface Try extends Tagged<'Try'> {
  readonly body: Block;
  readonly error: string;
  readonly handler: Block;
}

/** Runs another file of the site, or else `onFailure`. */
export interface Include extends Tagged<'Include'> {
  readonly rule: IncludeRule;
  readonly path: Expr;
  /** Further arguments for the rule's `lookUp`. */
  readonly args: readonly Expr[];
  readonly onFailure: Block;
  /** Set by `linkIncludes` when every run reaches the same file in the same way. */
  readonly link?: { readonly target: Target; readonly canFail: boolean };
}

export interface Literal extends Tagged<'Literal'> {
  readonly value: Constant;
}

/** Joins texts. */
export interface Concat extends Tagged<'Concat'> {
  readonly parts: readonly Expr[];
}

export interface Local extends Tagged<'Local'> {
  readonly name: string;
}

/** Stores a value in a local, and gives that value. */
export interface Assign extends Tagged<'Assign'> {
  readonly name: string;
  readonly value: Expr;
}

/** The text of a page variable, or `undefined`. */
export interface GetVariable extends Tagged<'GetVariable'> {
  readonly name: string;
}

/** Arguments are evaluated once each, left to right. */
export interface Call extends Tagged<'Call'> {
  readonly callee: Builtin;
  readonly args: readonly Expr[];
}

/** Calls a procedure of this module. */
export interface Invoke extends Tagged<'Invoke'> {
  readonly name: string;
  readonly args: readonly Expr[];
}

/** A procedure of this module, as a value. */
export interface Reference extends Tagged<'Reference'> {
  readonly name: string;
}

export interface Not extends Tagged<'Not'> {
  readonly operand: Expr;
}

/** The operators are JavaScript's. A language whose own differ calls a built-in. */
export type Operator = '&&' | '||' | '??' | '===' | '!==' | '<' | '<=' | '>' | '>=' | '+' | '-' | '*' | '/';

export interface Binary extends Tagged<'Binary'> {
  readonly operator: Operator;
  readonly left: Expr;
  readonly right: Expr;
}

export interface Choice extends Tagged<'Choice'> {
  readonly test: Expr;
  readonly whenTrue: Expr;
  readonly whenFalse: Expr;
}
