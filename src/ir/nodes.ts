import type { Builtin } from './builtin.js';
import type { IncludeRule, Target } from './includes.js';
import type { PlainExpr, PlainStmt } from './plain-nodes.js';
import type { Span } from './source.js';
import type { Origin, Type } from './types.js';
import type { DynamicExpr, DynamicStmt, GetVariable, Place, SetVariable } from './variables.js';

export type * from './module.js';
export type * from './plain-nodes.js';
export type * from './variables.js';

export type Node = Stmt | Expr;
export type Block = readonly Stmt[];
export type Stmt =
  | Write
  | Do
  | Declare
  | SetVariable
  | If
  | Switch
  | Loop
  | Labelled
  | Jump
  | Return
  | Try
  | Throw
  | Routine
  | Include
  | DynamicStmt
  | PlainStmt
  | Own;
export type Expr =
  | Literal
  | Position
  | Concat
  | Local
  | Assign
  | GetVariable
  | Call
  | Invoke
  | Reference
  | RunRoutine
  | Not
  | Negate
  | Binary
  | Choice
  | Globals
  | Member
  | Element
  | Store
  | Fields
  | List
  | DynamicExpr
  | PlainExpr;

/** A string is text of one code unit per byte, unless its module is plain. */
export type Constant = string | number | bigint | boolean | undefined | RegExp | readonly Constant[];

export interface Tagged<Kind extends string> {
  readonly kind: Kind;
  readonly span: Span;
  /** Stands above a statement. */
  readonly comment?: string;
  /** Whether a blank line stands above a statement. */
  readonly isApart?: boolean;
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
  /** Whether nothing assigns to it. */
  readonly isConstant?: boolean;
  /** Only where its value does not show it. */
  readonly type?: Type;
  /** For a constant of the module. */
  readonly isExported?: boolean;
  /** With the literal `undefined`, it is declared without one. */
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

/** Starts at the case that has the subject's value, or else at `otherwise`, and runs on until a `break`. */
export interface Switch extends Tagged<'Switch'> {
  readonly subject: Expr;
  readonly cases: readonly { readonly value: Constant; readonly body: Block }[];
  readonly otherwise?: Block;
}

/** `step` runs after each pass, also one that ends in `continue`. */
export interface Loop extends Tagged<'Loop'> {
  readonly label?: string;
  readonly init?: Expr;
  /** Whether `init` is an `Assign` that also declares its local, for the loop alone. */
  readonly ownsCounter?: boolean;
  readonly test: Expr;
  /** Whether the first pass runs untested. Such a loop has no `init` or `step`. */
  readonly testsLast?: boolean;
  readonly step?: Expr;
  readonly body: Block;
}

/** A block that `break` can leave. */
export interface Labelled extends Tagged<'Labelled'> {
  readonly label: string;
  readonly body: Block;
}

/** With no label, it acts on the nearest loop, or as a `break` on a `Switch` that is nearer. */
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
  /** Runs last, however the region is left. */
  readonly cleanup?: Block;
}

export interface Throw extends Tagged<'Throw'> {
  readonly value: Expr;
}

/** A function inside a procedure, which shares the procedure's locals. `Return` in it ends only the routine. */
export interface Routine extends Tagged<'Routine'> {
  readonly name: string;
  readonly returns?: Type;
  /** Whether it never waits. Otherwise it is asynchronous if its procedure is. */
  readonly isSync?: boolean;
  readonly body: Block;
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
  /** For one that is looked up at run time: the only files that it can run, if an analysis of values has found them. */
  readonly reach?: readonly string[];
}

/** A statement that only one language has. A pass of that language replaces it before any shared pass runs. */
export interface Own extends Tagged<'Own'> {
  readonly verb: string;
  readonly label: string;
  readonly body: Block;
  readonly otherwise: Block;
}

/** Its own line and column, as text for a fault's message. `addPositions` spells it out, and plain code has none. */
export type Position = Tagged<'Position'>;

export interface Literal extends Tagged<'Literal'> {
  readonly value: Constant;
}

/** Joins texts. Beside another part, a whole number stands for its digits. */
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

/** Arguments are evaluated once each, left to right. */
export interface Call extends Tagged<'Call'> {
  readonly callee: Builtin;
  readonly args: readonly Expr[];
  /** If the callee `gets` or `sets` variables by name: the only ones that this call can reach. Without it, any. */
  readonly reach?: readonly Place[];
}

/** Calls a procedure of this module. */
export interface Invoke extends Tagged<'Invoke'> {
  readonly name: string;
  readonly args: readonly Expr[];
}

/** A procedure or a class of this module as a value, or with `from` anything that another exports. */
export interface Reference extends Tagged<'Reference'> {
  /** `default` is the main procedure of a site's file. */
  readonly name: string;
  readonly from?: Origin;
}

export interface Not extends Tagged<'Not'> {
  readonly operand: Expr;
}

export interface Negate extends Tagged<'Negate'> {
  readonly operand: Expr;
}

/** The operators are JavaScript's. A language whose own differ calls a built-in. */
export type Operator =
  | '&&'
  | '||'
  | '??'
  | '==='
  | '!=='
  | '<'
  | '<='
  | '>'
  | '>='
  | '+'
  | '-'
  | '*'
  | '/'
  | '%'
  | 'in'
  | 'instanceof';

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

/** Calls a routine of this procedure. */
export interface RunRoutine extends Tagged<'RunRoutine'> {
  readonly name: string;
  /** The same as the routine's. */
  readonly isSync?: boolean;
}

/** The object that holds a program's module-level variables for one run. */
export interface Globals extends Tagged<'Globals'> {
  readonly type?: Type;
}

export interface Member extends Tagged<'Member'> {
  readonly object: Expr;
  readonly name: string;
  /** `?.` */
  readonly isOptional?: boolean;
}

/** An item of an array or a computed field, or `undefined` if there is none. */
export interface Element extends Tagged<'Element'> {
  readonly object: Expr;
  readonly index: Expr;
  /** `?.[]` */
  readonly isOptional?: boolean;
}

/** Stores a value, and gives that value. The target's object is evaluated first. */
export interface Store extends Tagged<'Store'> {
  readonly target: Member | Element | Globals;
  readonly value: Expr;
}

/** A new object. */
export interface Fields extends Tagged<'Fields'> {
  readonly fields: readonly (readonly [name: string, value: Expr])[];
}

/** A new array. */
export interface List extends Tagged<'List'> {
  readonly items: readonly Expr[];
}
