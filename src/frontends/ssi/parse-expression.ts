import type { Builder } from '../../ir/builder.js';
import type { Expr } from '../../ir/nodes.js';
import { childrenOf } from '../../ir/walk.js';
import { Fault, pastLimit, quote } from '../../runtime/core/problem.js';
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
  /** How many brackets its parser can hold on the stack, whatever the config allows. */
  readonly maxBrackets: number;
  /** For a syntax error. */
  readonly hint?: string;
}

/** How deep an expression may be for the passes, and for JavaScript's parser. */
const MAX_LEVELS = 700;
const BRACKETS = ['Group', 'Not', 'Access', 'Unary', 'Call'];
const MARKS = /&&|\|\||[-+*/%.,=<>!($\\}]|[\s'"][\w'"]/g;

/** Parses and lowers an expression. Throws a `Fault` for one that is bad or too deep. */
export function readExpression<Tree>(at: Builder, text: string, grammar: Grammar<Tree>, context: Context): Expr {
  context.budget.countPieces(at.span, text, MARKS);
  const { nesting } = context;
  const { parse, lower, maxBrackets, hint } = grammar;
  const tooDeep = (): Fault => (nesting < maxBrackets ? pastNesting(nesting) : pastStack(maxBrackets));
  try {
    const tree = parseText(text, parse, hint);
    if (bracketsIn(tree) > Math.min(nesting, maxBrackets)) throw tooDeep();
    const expr = lower(tree);
    if (levelsIn(expr) > MAX_LEVELS) throw pastStack(MAX_LEVELS);
    return expr;
  } catch (error) {
    throw error instanceof RangeError ? tooDeep() : error;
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

function bracketsIn(tree: unknown): number {
  let deepest = 0;
  const open: [node: unknown, depth: number][] = [[tree, 0]];
  for (let next = open.pop(); next; next = open.pop()) {
    const [node, outer] = next;
    if (typeof node !== 'object' || node === null) continue;
    const depth = outer + Number('kind' in node && BRACKETS.includes(String(node.kind)));
    deepest = Math.max(deepest, depth);
    for (const child of Object.values(node)) open.push([child, depth]);
  }
  return deepest;
}

function levelsIn(expr: Expr): number {
  let count = 0;
  for (let level = childrenOf(expr); level.length > 0; level = level.flatMap(childrenOf)) count++;
  return count;
}

function pastNesting(limit: number): Fault {
  return new Fault(pastLimit('nesting', limit, 'levels in one expression'));
}

function pastStack(limit: number): Fault {
  const hint = 'Split the expression. "limits.nesting" cannot allow a deeper one.';
  return new Fault({ ...pastNesting(limit).problem, hint });
}
