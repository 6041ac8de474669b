import { type Builder, literalText } from '../../../ir/builder.js';
import { hasEffect } from '../../../ir/effects.js';
import type { Expr } from '../../../ir/nodes.js';
import { PATTERN_FLAGS } from '../../../runtime/apache/conditions.js';
import { Fault, type Problem, quote } from '../../../runtime/core/problem.js';
import { badExpression } from '../../../runtime/ssi/problems.js';
import { apache } from '../../apache.generated.js';
import { ssi } from '../../ssi.generated.js';
import { attempt } from '../context.js';
import { knownDifference } from '../diagnostics.js';
import { type Grammar, readExpression } from '../parse-expression.js';
import { lowerPattern } from '../patterns.js';
import type { Comparison, Legacy, Words } from './ast.js';
import { type ApacheContext, CAPTURES, MAX_BRACKETS, negate, operatorOf } from './context.js';
import { parse } from './legacy.generated.js';
import { syntaxOf } from './syntax.js';

/** A legacy expression. Throws a `Fault` for a bad one, unless it fails only when its bad part is reached. */
export function lowerLegacy(at: Builder, text: string, context: ApacheContext): Expr {
  const hint =
    syntaxOf(text) === 'modern' ? 'This looks like the syntax of Apache 2.4: use the dialect "apache".' : undefined;
  const bad = (reason: string): Problem => badExpression(`The expression ${quote(text)} ${reason}.`, hint);
  const grammar: Grammar<Legacy | null> = {
    parse: (input) => parse(input, { startRule: 'Expression' }),
    lower: (tree) => (tree ? lowerTree(at, tree, bad, context) : at.literal(false)),
    maxBrackets: MAX_BRACKETS,
    hint,
  };
  return readExpression(at, text, grammar, context);
}

function lowerTree(at: Builder, tree: Legacy, bad: (reason: string) => Problem, context: ApacheContext): Expr {
  let patternsLeft = countPatterns(tree);
  let isCertain = true;

  function invalid(reason: string): Expr {
    const problem = bad(reason);
    if (isCertain) throw new Fault(problem);
    context.note(at, problem);
    return at.call(ssi.invalid, problem.message);
  }

  function lower(node: Legacy): Expr {
    switch (node.kind) {
      case 'Words':
        return at.binary(lowerWords(node), '!==', '');
      case 'Not':
        return node.operand ? negate(at, lower(node.operand)) : at.literal(false);
      case 'Group':
        if (!node.isClosed) return invalid('has a "(" that is not closed');
        return node.inner ? lower(node.inner) : at.literal(true);
      case 'Access':
        return node.operand?.kind === 'Words'
          ? at.call(apache.isAllowed, lowerWords(node.operand))
          : invalid('has no URL after -A');
      case 'Compare':
        return lowerComparison(node);
      case 'Logic': {
        if (!node.right) return invalid(`has nothing after ${node.operator}`);
        const left = lower(node.left);
        // Nothing is skipped while any pattern of the whole expression is still to run.
        const mustEvaluate = patternsLeft > 0;
        isCertain &&= mustEvaluate;
        const right = lower(node.right);
        const isObservable = countPatterns(node.right) > 0 || hasEffect([right], 'throws');
        if (mustEvaluate && isObservable)
          return at.call(node.operator === '&&' ? apache.both : apache.either, left, right);
        return at.binary(left, node.operator, right);
      }
    }
  }

  function lowerComparison({ left, operator, right }: Comparison): Expr {
    if (right?.kind === 'Words') return at.binary(lowerWords(left), operatorOf(operator), lowerWords(right));
    if (right?.kind !== 'Pattern') return invalid(`has no string after ${operator}`);
    patternsLeft--;
    // The captures must be stored before any later fault ends the expression.
    isCertain = false;
    const captures = lowerMatch(lowerWords(left), context.substitute(at, right.source));
    return at.binary(at.assign(CAPTURES, captures), operator === '==' ? '!==' : '===', undefined);
  }

  function lowerMatch(subject: Expr, source: Expr): Expr {
    const known = literalText(source);
    if (known === undefined) return at.call(apache.matchComputed, subject, source, at.place());
    const lowered = attempt(() => lowerPattern(at, { source: known, flags: PATTERN_FLAGS }, context));
    if (!(lowered instanceof Fault)) return at.call(ssi.match, subject, lowered.pattern);
    context.note(
      at,
      knownDifference(lowered.message, 'It matches nothing here; Apache counts a bad pattern as a match.'),
    );
    return at.literal(undefined);
  }

  function lowerWords({ words }: Words): Expr {
    return context.substitute(
      at,
      words.reduce((joined, word) => (joined === '' ? word : `${joined} ${word}`)),
    );
  }

  return lower(tree);
}

function countPatterns(node: Comparison['right']): number {
  switch (node?.kind) {
    case 'Pattern':
      return 1;
    case 'Logic':
    case 'Compare':
      return countPatterns(node.left) + countPatterns(node.right);
    case 'Not':
    case 'Access':
      return countPatterns(node.operand);
    case 'Group':
      return countPatterns(node.inner);
    default:
      return 0;
  }
}
