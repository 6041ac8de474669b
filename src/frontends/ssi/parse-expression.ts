import { Fault, quote } from '../../runtime/problem.js';
import { badExpression } from '../../runtime/ssi/problems.js';

interface PeggyError extends Error {
  readonly expected: readonly unknown[] | null;
  readonly location: { readonly start: { readonly offset: number } };
}

/** Real expressions are far below this, and the limit keeps the parser and the passes within the stack. */
const MAX_OPERATORS = 500;

/** Runs an expression's parser. Its syntax error becomes a `Fault`. */
export function parseExpression<Tree>(text: string, parse: (text: string) => Tree, hint?: string): Tree {
  if ((text.replace(/'[^']*'/g, '').match(/&&|\|\||\b(and|or|not)\b|[(!+]/g)?.length ?? 0) > MAX_OPERATORS) {
    throw new Fault(badExpression(`The expression has more than ${MAX_OPERATORS} operators and brackets.`));
  }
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
    throw new Fault(badExpression(`The expression ${quote(text)} ${reason}.`, hint));
  }
}
