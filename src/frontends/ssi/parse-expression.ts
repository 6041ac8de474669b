import type { Builder } from '../../ir/builder.js';
import type { Expr } from '../../ir/nodes.js';
import { childrenOf } from '../../ir/walk.js';
import { Fault, pastLimit, quote } from '../../runtime/problem.js';
import { badExpression } from '../../runtime/ssi/problems.js';
import type { Context } from './context.js';

interface PeggyError extends Error {
  readonly expected: readonly unknown[] | null;
  readonly location: { readonly start: { readonly offset: number } };
}

/** One of the expression languages. */
export interface Grammar<Tree> {
  readonly parse: (text: string) => Tree;
  readonly lower: (tree: Tree) => Expr;
  /** For a syntax error. */
  readonly hint?: string;
}

/** What the stack holds, whatever the config allows: of brackets in the source, and of levels in the code. */
const [MAX_BRACKETS, MAX_LEVELS] = [500, 700];
const BRACKETS = ['Group', 'Not', 'Access', 'Unary', 'Call'];
const MARKS = /&&|\|\||[-+*/%.,=<>!($\\}]|[\s'"][\w'"]/g;

/** Parses and lowers an expression. Throws a `Fault` for one that is bad or too deep. */
export function readExpression<Tree>(at: Builder, text: string, grammar: Grammar<Tree>, context: Context): Expr {
  context.budget.countPieces(at.span, text, MARKS);
  try {
    const tree = parseText(text, grammar.parse, grammar.hint);
    checkBrackets(tree, context);
    return withinStack(grammar.lower(tree));
  } catch (error) {
    throw error instanceof RangeError ? tooDeep(context.nesting) : error;
  }
}

/** Runs a parser. Its syntax error becomes a `Fault`. */
export function parseText<Tree>(text: string, parse: (text: string) => Tree, hint?: string): Tree {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const { expected, location, message } = error as PeggyError;
    const rest = text.slice(location.start.offset);
    const reason = expected
      ? rest
        ? `cannot be read from ${quote(rest)} on`
        : 'ends too early'
      : `is not valid: ${message}`;
    const cause = rest.startsWith('\r')
      ? 'It has a carriage return, which the server refused too. Put it on one line, or save the file with LF line ends.'
      : hint;
    throw new Fault(badExpression(`The expression ${quote(text)} ${reason}.`, cause));
  }
}

/** Throws a `Fault` for code that is too deep for the passes, or for JavaScript's parser. */
export function withinStack(expr: Expr): Expr {
  let level = childrenOf(expr);
  for (let depth = 0; level.length > 0; depth++, level = level.flatMap(childrenOf))
    if (depth > MAX_LEVELS) throw tooDeep(Infinity);
  return expr;
}

function checkBrackets(tree: unknown, { nesting }: Context): void {
  const open: [node: unknown, depth: number][] = [[tree, 0]];
  for (let next = open.pop(); next; next = open.pop()) {
    const [node, outer] = next;
    if (typeof node !== 'object' || node === null) continue;
    const depth = outer + Number('kind' in node && BRACKETS.includes(String(node.kind)));
    if (depth > Math.min(nesting, MAX_BRACKETS)) throw tooDeep(nesting);
    for (const child of Object.values(node)) open.push([child, depth]);
  }
}

function tooDeep(nesting: number): Fault {
  const problem = pastLimit('nesting', Math.min(nesting, MAX_BRACKETS), 'levels in one expression');
  return new Fault(
    nesting < MAX_BRACKETS
      ? problem
      : { ...problem, hint: 'Split the expression. "limits.nesting" cannot allow a deeper one.' },
  );
}
