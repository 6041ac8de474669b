import type { Block, Declare, Expr } from './nodes.js';
import type { Binding } from './plain-nodes.js';
import type { Source, Span } from './source.js';
import type { Surface } from './surface.js';
import type { Slot, Type } from './types.js';

/** One template. */
export interface Module {
  readonly source: Source;
  /** What runs when the file is requested or included. It is the default export. */
  readonly main: Procedure;
  readonly procedures: readonly Procedure[];
  /** Locals that every procedure sees. They are evaluated once, when the module is loaded, and without a page. */
  readonly constants?: readonly Declare[];
  readonly types?: readonly TypeDeclaration[];
  readonly classes?: readonly Class[];
  /** What other code can import, beside `main`. */
  readonly surface?: Surface;
  /** Whether the author's variables are the locals. Then they get the first choice of names. */
  readonly keepsLocals?: boolean;
  /**
   * Whether it is in the plain form. Its strings are then Unicode, and its procedures list every parameter. A write, and
   * a built-in that takes the page, use the local that is named `page`.
   */
  readonly isPlain?: boolean;
  /** Whether it is only there to be imported, so that `main` is left out. */
  readonly isLibrary?: boolean;
  /** What a library has as its default export, if anything. */
  readonly value?: Expr;
  /** Unicode, as all comments are. They stand at its start and at its end. */
  readonly comment?: string;
  readonly closingComment?: string;
}

/** A function. Unless its module is plain, the page is its first parameter, and is not listed. */
export interface Procedure {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  /** Without the promise, if it waits. If absent, it follows from the body. */
  readonly returns?: Type;
  readonly body: Block;
  /** Set by `inferAsync`. */
  readonly isAsync: boolean;
  readonly isExported?: boolean;
  /** The class whose method it is. The constructor is named `constructor`. */
  readonly owner?: string;
  readonly comment?: string;
  readonly span: Span;
}

export interface Parameter extends Slot {
  readonly default?: Expr;
  readonly isRest?: boolean;
  /** Takes the argument apart, so that these are the locals and `name` is none. If it is optional, it defaults to `{}`. */
  readonly fields?: readonly Binding[];
}

/** An interface if its type is an object, and otherwise an alias. */
export interface TypeDeclaration {
  readonly name: string;
  readonly type: Type;
  readonly isExported?: boolean;
  readonly comment?: string;
  readonly span?: Span;
}

/** Its methods are among the module's procedures. */
export interface Class {
  readonly name: string;
  readonly fields: readonly (Slot & { readonly value?: Expr })[];
  readonly isExported?: boolean;
  readonly comment?: string;
}
