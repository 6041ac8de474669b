import type { Frame, PageContext } from '../../core/page.js';
import { Arguments } from '../flow/arguments.js';
import type { Conversion } from '../conversions/convert.js';
import type { Table } from '../values/table.js';

/** Where a variable is kept. Linked names share one, which need not hold anything yet. */
export interface Cell {
  table: Table | undefined;
  /** Of a stored variable. */
  relative?: Relative;
}

/** What a page has counted and pushed, so that the store can add it to what other pages have done meanwhile. */
export interface Relative {
  readonly steps: Map<string, number>;
  /** The items that `init` has filled, whose texts give way to any other. */
  readonly inits: Set<string>;
  hasPushed: boolean;
}

/** The classes `session`, `scheme` and `text`, once a file has opened the store. */
export interface StoredClasses {
  /** A secret of the session, for forms. */
  readonly token: string;
  cellOf(className: string, name: string): Cell;
  variable(file: string, name: string): Cell;
  flush(): Promise<void>;
  refresh(): Promise<void>;
}

export type Class = Map<string, Cell>;

/** The variables of the page, or of one call. */
export interface Context {
  /** The class `value`, which is the one that most code uses. */
  values: Class | undefined;
  classes: Map<string, Class> | undefined;
  /** Once the classes are those of another context: what this one has linked since, by `class%name` or `class%`. */
  links: Map<string, Cell | Class> | undefined;
  readonly caller: Context | undefined;
  readonly depth: number;
  /** As it was called. */
  readonly functionName: string;
  readonly args: Arguments;
  /** The object of a method call. */
  readonly self: { readonly name: string; readonly variables: Class } | undefined;
  /** `result%function` and its two companions, by their classes. */
  results: Class | undefined;
}

export interface UserFunction {
  readonly body: (page: PageContext) => void | Promise<void>;
  /** Adds the defaults of the arguments that a call has left out. */
  readonly supplyDefaults: ((page: PageContext, args: Arguments) => void | Promise<void>) | undefined;
  /** Whether it can wait, and so cannot run inside a stored macro. */
  readonly waits: boolean;
  /** The arguments that it takes unexpanded. */
  readonly absolutes: readonly string[];
  /** Of the file that defined it. */
  readonly frame: Frame;
}

export interface BeeState {
  context: Context;
  readonly top: Context;
  /** The classes that all contexts share. */
  readonly system: Record<string, Class | undefined>;
  readonly functions: Map<string, UserFunction>;
  /** The evaluator, once a file has run whose text can put a brace or a bar into a variable. */
  macros:
    | {
        readonly expand: (page: PageContext, text: string) => string;
        readonly conversions: ReadonlyMap<string, Conversion>;
      }
    | undefined;
  /** Long texts in which there is nothing to expand, by their variable and key. */
  inertTexts: WeakMap<Cell, Map<string, string>> | undefined;
  expansionDepth: number;
  callDepth: number;
  stored: StoredClasses | undefined;
  /** The context in which an editor's text is being expanded. That text cannot change a system class. */
  guarded: Context | undefined;
  /** Whether the expression that is being evaluated has divided by zero. */
  hasDividedByZero: boolean;
}

export function stateOf(page: PageContext): BeeState {
  return page.state(beeState);
}

export function cellIn(variables: Class, name: string): Cell {
  let cell = variables.get(name);
  if (!cell) variables.set(name, (cell = { table: undefined }));
  return cell;
}

export function classIn(classes: Map<string, Class>, className: string): Class {
  let variables = classes.get(className);
  if (!variables) classes.set(className, (variables = new Map()));
  return variables;
}

export function systemClass(page: PageContext, className: string): Class {
  return (stateOf(page).system[className] ??= new Map());
}

export function valuesOf(context: Context): Class {
  return (context.values ??= new Map());
}

export function classesOf(context: Context): Map<string, Class> {
  return (context.classes ??= new Map<string, Class>());
}

function beeState(): BeeState {
  const top: Context = {
    values: undefined,
    classes: undefined,
    links: undefined,
    caller: undefined,
    depth: 0,
    functionName: '',
    args: new Arguments(undefined, []),
    self: undefined,
    results: undefined,
  };
  return {
    context: top,
    top,
    system: {},
    functions: new Map(),
    macros: undefined,
    inertTexts: undefined,
    expansionDepth: 0,
    callDepth: 0,
    stored: undefined,
    guarded: undefined,
    hasDividedByZero: false,
  };
}
