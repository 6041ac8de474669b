import { Builder, type Operand } from '../../../ir/builder.js';
import type { Builtin } from '../../../ir/builtin.js';
import { hasEffect } from '../../../ir/effects.js';
import type { Finding, Problem } from '../../../ir/finding.js';
import type { Block, Constant, Declare, Expr, Procedure, Routine, Stmt, TypeDeclaration } from '../../../ir/nodes.js';
import { foldExpression, isKnown } from '../../../ir/passes/fold-expression.js';
import { Facts, unknownKnowledge } from '../../../ir/passes/knowledge.js';
import type { Source, Span } from '../../../ir/source.js';
import { someNode } from '../../../ir/walk.js';
import type { Limits } from '../../../runtime/core/limits.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import { makesText } from '../passes/check-sizes.js';
import { type Application, NO_APPLICATION } from '../forms/application.js';
import { guardOf } from '../flow.js';
import type { Expression, Name, Statement } from '../syntax/ast.js';
import { checkNesting } from '../checks/limits.js';
import { type Callable, type Meaning, Table, type Variable } from './symbols.js';
import { TruthTracker } from '../checks/truth.js';
import { type Type, UNKNOWN, type Value } from './types.js';

const MAX_ADVISED = 100;

/** The ways down into what a construct holds. They are handed in, since their own files import every construct's. */
export interface Descent {
  readonly lowerExpression: (node: Expression, context: Context) => Value;
  readonly lowerBlock: (statements: readonly Statement[], context: Context) => Block;
}

export interface ProgramOptions {
  readonly isLenient: boolean;
  readonly limits: Limits;
  /** Whether the code is for the plain form, which has no checks of sizes and keeps the author's arithmetic. */
  readonly isPlain: boolean;
  readonly descent: Descent;
}

/** What all the modules of one program share. */
export class Program {
  readonly home: Source;
  /** Whether `If` takes any number but 0 for true. */
  readonly isLenient: boolean;
  readonly limits: Limits;
  readonly isPlain: boolean;
  readonly descent: Descent;
  readonly findings: Finding[] = [];
  readonly report = (span: Span, problem: Problem): void => void this.findings.push({ ...problem, span });
  readonly names = new Table<Meaning>(this, { kind: 'spoilt' });
  readonly types = new Table<Type>(this, UNKNOWN);
  readonly spoilt = new Set<string>();
  application: Application = NO_APPLICATION;
  /** The keys of the event procedures that the code itself can run. */
  readonly causedEvents = new Set<string>();
  /** The forms that a program loads, if it is no form program. */
  readonly forms = new Set<string>();
  readonly truth = new TruthTracker();
  /** The values of the constants that are known before the program runs. */
  readonly known = new Facts(unknownKnowledge());
  readonly constants = new Map<string, Declare>();
  readonly globals = new Map<string, { readonly type: Type; readonly start: Expr }>();
  readonly records: TypeDeclaration[] = [];
  /** What must run once the globals exist, to give some of them their values. */
  readonly initialisers: Stmt[] = [];
  /** The procedures that make records and objects. */
  readonly makers = new Map<string, Procedure>();
  base = 0;
  #depth = 0;

  constructor(home: Source, { isLenient, limits, isPlain, descent }: ProgramOptions) {
    this.home = home;
    this.isLenient = isLenient;
    this.limits = limits;
    this.isPlain = isPlain;
    this.descent = descent;
  }

  /** Whether to look for a name that was meant. That costs a pass over all names, and nobody reads so many reports. */
  get isWorthAdvice(): boolean {
    return this.findings.length < MAX_ADVISED;
  }

  /** Works out a declaration that another has need of. */
  define<Item>(span: Span, work: () => Item): Item {
    checkNesting(this.#depth++, 'declarations that wait for later ones', span, this.limits);
    const item = work();
    this.#depth--;
    return item;
  }
}

/**
 * How a procedure's statements are made safe for `On Error`. If nothing in it can go on at or after a failed statement,
 * one guard serves a whole run of them.
 */
export type Guarding = 'none' | 'runs' | 'each';

/** One procedure while it is lowered, or else the module level. */
export class Context {
  readonly program: Program;
  readonly names: Table<Meaning>;
  readonly types: Table<Type>;
  readonly known: Facts;
  /** All go to the start of the procedure, where a jump cannot miss them and a loop does not repeat them. */
  readonly declarations: (Declare | Routine)[] = [];
  /** The uses of locals as `ByRef` arguments. */
  readonly addresses = new Set<Expr>();
  readonly labels = new Map<string, Name>();
  /** For each label, the offsets of the first and the last statement that names it. */
  readonly jumps = new Map<string, readonly [first: number, last: number]>();
  readonly loops: { readonly kind: 'For' | 'Loop'; readonly label: string }[] = [];
  readonly procedure: Callable | undefined;
  /** The variable that has a function's name. */
  result: Variable | undefined;
  guarding: Guarding = 'none';
  /** How many blocks enclose the statement that is being lowered, with the procedure's own. */
  blocks = 0;
  /** How many operations may come to enclose the expression that is being lowered. */
  operations = 0;
  readonly #counts = new Map<string, number>();

  constructor(program: Program, procedure?: Callable) {
    this.program = program;
    this.procedure = procedure;
    this.names = procedure ? new Table<Meaning>(program, { kind: 'spoilt' }) : program.names;
    this.types = procedure ? new Table<Type>(program, UNKNOWN) : program.types;
    this.known = procedure ? program.known.fork() : program.known;
  }

  lowerExpression(node: Expression): Value {
    return this.program.descent.lowerExpression(node, this);
  }

  lowerBlock(statements: readonly Statement[]): Block {
    return this.program.descent.lowerBlock(statements, this);
  }

  /** The procedure's own names hide the program's. */
  find(name: Name): Meaning | undefined {
    return this.names.find(name) ?? this.program.names.find(name);
  }

  /** Reports a problem, and gives a value that causes no further ones. */
  fail(span: Span, problem?: Problem): Value {
    if (problem) this.program.report(span, problem);
    const expr = new Builder(span).literal(undefined);
    return { type: UNKNOWN, expr, store: () => expr, address: () => expr, isResult: true };
  }

  /** A call that is told its place if it asks for one. The arguments that are left out are `undefined`. */
  call(span: Span, builtin: Builtin, ...args: readonly Operand[]): Expr {
    const index = builtin.parameters.findIndex(({ name }) => name === 'place');
    if (index < 0) return new Builder(span).call(builtin, ...args);
    const before = Array.from({ length: index }, (_, position) => args[position]);
    return new Builder(span).call(builtin, ...before, new Builder(span).place(), ...args.slice(index));
  }

  /** The same, worked out now if it has only literals in it. */
  compute(span: Span, builtin: Builtin, ...args: readonly Operand[]): Expr {
    const call = this.call(span, builtin, ...args);
    const [first] = call.kind === 'Call' ? call.args : [];
    const convertsLiteral =
      first?.kind === 'Literal' && (args.length === 1 || builtin === f.cut) && builtin !== f.parseDate;
    return this.program.isPlain && !convertsLiteral ? call : foldLiterals(call);
  }

  /** What an expression of literals and constants comes to. */
  constantOf(expr: Expr): Constant {
    const folded = foldExpression(expr, this.known.fork());
    return folded.kind === 'Literal' ? folded.value : undefined;
  }

  /** A name for a local or a label that the author did not write. */
  fresh(words: string): string {
    const count = (this.#counts.get(words) ?? 0) + 1;
    this.#counts.set(words, count);
    return count === 1 ? `$${words}` : `$${words} ${count}`;
  }

  temporary(at: Builder, words: string, start?: Constant): string {
    const name = this.fresh(words);
    this.declarations.push(at.declare(name, at.literal(start)));
    return name;
  }

  /** Makes one statement of `body`, as `On Error` counts them. */
  guard(span: Span, body: Block, onSkip: Block = []): Block {
    return this.needsGuard(body) ? [guardOf(span, body, onSkip)] : body;
  }

  needsGuard(nodes: readonly (Stmt | Expr)[]): boolean {
    if (this.guarding === 'none') return false;
    return hasEffect(nodes, 'throws') || (!this.program.isPlain && someNode(nodes, makesText));
  }
}

/** Folds only an operation whose operands are all literals, so that a long expression is not walked at each level. */
export function foldLiterals(expr: Expr): Expr {
  const isPlain = (node: Expr): boolean =>
    node.kind === 'Binary'
      ? node.left.kind === 'Literal' && node.right.kind === 'Literal'
      : isKnown(node.kind === 'Negate' ? node.operand : node);
  const isFoldable = expr.kind === 'Call' ? expr.args.every(isPlain) : isPlain(expr);
  return isFoldable ? foldExpression(expr, new Facts(unknownKnowledge())) : expr;
}
